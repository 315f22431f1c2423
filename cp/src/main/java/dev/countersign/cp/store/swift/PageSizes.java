package dev.countersign.cp.store.swift;

import dev.countersign.cp.store.ListingQuery;
import dev.countersign.service.outbound.Reply;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How long a Swift's pages may be, as far as it has shown. */
final class PageSizes {
  private static final Pattern STATED = Pattern.compile("Maximum limit is ([1-9][0-9]{0,4})\\s*");

  private final AtomicInteger allowed = new AtomicInteger(ListingQuery.MAX_LIMIT);
  private final AtomicInteger longest = new AtomicInteger();

  int allowed() {
    return allowed.get();
  }

  /** Says whether the reply refuses this limit, and states a lower one. */
  boolean lowerAfter(Reply reply, int asked) {
    if (reply.status() != 412) {
      return false;
    }
    Matcher stated = STATED.matcher(reply.body().toString());
    if (!stated.matches() || Integer.parseInt(stated.group(1)) >= asked) {
      return false;
    }
    allowed.accumulateAndGet(Integer.parseInt(stated.group(1)), Math::min);
    return true;
  }

  /**
   * A server may cap its pages silently, so a short page counts as the last only once the server
   * has sent a longer one.
   */
  boolean isLast(int size, int asked) {
    return size == 0 || size < Math.min(asked, longest.getAndAccumulate(size, Math::max));
  }
}
