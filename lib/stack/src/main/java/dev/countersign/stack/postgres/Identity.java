package dev.countersign.stack.postgres;

import com.sun.security.auth.module.UnixSystem;
import dev.countersign.stack.host.Programs;
import dev.countersign.stack.host.StackException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * Whom PostgreSQL runs as. It does not run as root, and an ordinary account may be unable to enter
 * the stack's folder, so root has two ways that keep that access.
 *
 * @param prefix goes before each command
 * @param uid owns the data, as seen from outside
 */
record Identity(List<String> prefix, int uid) {
  private static final int NOBODY = 65534;

  /** A user namespace: no privileges, and root's files seem to be one's own. */
  private static final Identity NAMESPACE = new Identity(List.of("unshare", "--user"), 0);

  /** Containers often have no user namespaces: nobody, with the one right to pass file modes. */
  private static final Identity NOBODY_WITH_FILE_ACCESS =
      new Identity(
          List.of(
              "setpriv",
              "--reuid=" + NOBODY,
              "--regid=" + NOBODY,
              "--clear-groups",
              "--securebits=+no_setuid_fixup",
              "--inh-caps=-all,+dac_override",
              "--ambient-caps=+dac_override"),
          NOBODY);

  /** The first identity that can run the program. */
  static Identity ableToRun(Path postgres) {
    int self = (int) new UnixSystem().getUid();
    List<Identity> candidates =
        self == 0
            ? List.of(NAMESPACE, NOBODY_WITH_FILE_ACCESS)
            : List.of(new Identity(List.of(), self));
    String hint =
        self == 0
            ? "as root it needs a working unshare or setpriv, so try an ordinary user"
            : "it needs glibc, and a file system that allows programs";
    return candidates.stream()
        .filter(who -> Programs.succeeds(who.command(postgres, "--version")))
        .findFirst()
        .orElseThrow(() -> new StackException("cannot run " + postgres + ": " + hint));
  }

  List<String> command(Path program, String... arguments) {
    return Programs.concat(
        prefix, Programs.concat(List.of(program.toString()), List.of(arguments)));
  }

  /** Hands the folder over, should the last start have used another identity. */
  void own(Path folder) throws IOException {
    if (Files.getAttribute(folder, "unix:uid").equals(uid)) {
      return;
    }
    try (Stream<Path> tree = Files.walk(folder)) {
      // The folder itself comes last, since it marks the work as done.
      for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
        Files.setAttribute(path, "unix:uid", uid, LinkOption.NOFOLLOW_LINKS);
      }
    }
  }
}
