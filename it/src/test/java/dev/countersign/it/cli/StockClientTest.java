package dev.countersign.it.cli;

import dev.countersign.it.support.Finished;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.Testbed;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;

/** A shell with stock Swift tools, and a tree of files with awkward names for them to carry. */
abstract class StockClientTest extends CommandTest {
  static final String REMOTE = ":swift,env_auth,chunk_size=100k:";

  @BeforeEach
  void makeTree() throws IOException {
    for (String name : List.of("a b.txt", "a+b", "100%", "semi;colon", "dir/sub/é.txt")) {
      write("tree/" + name, "content of " + name);
    }
    write("tree/empty", "");
    write("tree/dir/large.bin", "0123456789".repeat(25_000));
    environment.putAll(
        Map.of(
            "OS_CACERT",
            Testbed.ca().toString(),
            "RCLONE_CA_CERT",
            Testbed.ca().toString(),
            "RCLONE_RETRIES",
            "1",
            "LC_ALL",
            "C.UTF-8",
            "PATH",
            System.getenv("PATH")));
  }

  /** Runs a shell script in the home folder, with exactly the user's environment. */
  Finished sh(String script) {
    ProcessBuilder shell = new ProcessBuilder("sh", "-ec", script).directory(home.toFile());
    shell.environment().clear();
    shell.environment().putAll(environment);
    return Finished.run(shell, "");
  }

  /**
   * Lets alice do all to objects in {@code c}, and leaves the shell with nothing but her sign-in.
   */
  Policy shareAndLeave(String flags, int lifetime) {
    Policy policy = acp.newPolicy(alice.atLevel(1, lifetime));
    account.container("c");
    run("guard set @/c "
            + flags
            + " --read 1 --list 1 --write 1 --delete 1 --policy "
            + policy.uri())
        .succeeded();
    environment
        .keySet()
        .removeIf(name -> name.matches("ST_.*|COUNTERSIGN_(ACP_ADMIN|CP_OPERATOR)"));
    login(alice);
    return policy;
  }

  List<String> stored(String container) {
    return account.asOwner().get(account.path("/" + container)).asString().lines().toList();
  }
}
