package dev.countersign.it.stack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.stack.host.Ports;
import dev.countersign.stack.host.PrivateFiles;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What keeps the stack from starting is said in one line, and harms nothing. */
@FullSuite
class UpRefusalsIT {
  private Checkout checkout;

  @BeforeEach
  void makeCheckout() throws IOException {
    checkout = Checkout.built();
  }

  @AfterEach
  void deleteCheckout() throws IOException {
    checkout.delete();
  }

  @ParameterizedTest
  @CsvSource({
    "--colour, --colour",
    "--cp-port, --cp-port",
    "--cp-port 65536, 1 to 65535",
    "--acp-port https, --acp-port",
    "--cp-port 9443, both have port 9443",
    "--dir=, --dir"
  })
  void aBadFlag(String flags, String complaint) {
    assertOneLine(checkout.run("./countersign up " + flags), 2, complaint);
    assertThat(checkout.root().resolve(".countersign")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource({"--cp-port, --acp-port", "--acp-port, --cp-port"})
  void aTakenPort(String taken, String free) throws IOException {
    try (ServerSocket other = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      int port = other.getLocalPort();

      Finished up =
          checkout.run("./countersign up %s %d %s %d".formatted(taken, port, free, Ports.free()));

      assertOneLine(up, 1, "port " + port, taken);
      assertThat(up.out()).isEmpty();
      assertThat(checkout.root().resolve(".countersign")).isDirectory();
    }
  }

  @Test
  void aFolderWithSomeoneElsesFiles() throws IOException {
    PrivateFiles.write(checkout.root().resolve("project/env"), "precious");

    assertOneLine(checkout.run("./countersign up --dir project"), 1, "which no stack made");
    assertOneLine(checkout.run("./countersign up --dir project/env"), 1, "is not a folder");
    assertOneLine(checkout.run("./countersign up --dir project/env/below"), 1, "project/env");
    assertThat(checkout.root().resolve("project/env")).hasContent("precious");
  }

  @ParameterizedTest
  @ValueSource(strings = {"$HOME", "a`b", "a\"b", "a\\b", "two\nlines"})
  void aFolderWhoseNameAShellWouldInterpret(String name) {
    assertOneLine(checkout.run(upOnFreePorts() + " --dir \"$1\"", name), 1, "may not hold");
  }

  @Test
  void aBadSettingForAService() {
    Finished up = checkout.run("COUNTERSIGN_SESSION_SECONDS=soon " + upOnFreePorts());

    assertOneLine(up, 1, "acp exited with code 78", "COUNTERSIGN_SESSION_SECONDS");
    assertThat(checkout.root().resolve(".countersign/run")).isEmptyDirectory();
  }

  private static String upOnFreePorts() {
    return "./countersign up --cp-port %d --acp-port %d".formatted(Ports.free(), Ports.free());
  }

  private static void assertOneLine(Finished up, int code, String... words) {
    assertThat(up.err()).hasLineCount(1).startsWith("countersign: ").contains(words);
    assertThat(up.code()).isEqualTo(code);
  }
}
