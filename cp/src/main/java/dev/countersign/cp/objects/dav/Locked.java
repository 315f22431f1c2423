package dev.countersign.cp.objects.dav;

import dev.countersign.service.problem.Refusal.Conflict;

/** Someone else's lock is in the way. */
@SuppressWarnings("serial")
public final class Locked extends Conflict {
  Locked(String detail) {
    super(detail);
  }
}
