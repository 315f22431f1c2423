package dev.countersign.acp.identity;

import io.smallrye.mutiny.Uni;
import java.util.List;

/**
 * The names that this ACP has met: its own, the users of other sources who have signed in, and the
 * groups in their sessions. A source may have many more.
 */
public interface KnownNames {
  Uni<List<String>> users();

  Uni<List<String>> groups();
}
