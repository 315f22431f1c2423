package dev.countersign.stack.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.client.CountersignClient;
import dev.countersign.client.CountersignException;
import dev.countersign.client.Credentials.Password;
import dev.countersign.client.Location;
import dev.countersign.client.Request;
import dev.countersign.client.Response;
import dev.countersign.stack.host.Shell;
import dev.countersign.stack.service.Access;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Sets up the samples, and shows what really happens when two people ask for the file. */
public final class Demo {
  private static final int PREVIEW_BYTES = 400;

  private final Access access;
  private final Samples samples;
  private final Path env;
  private final Screen screen = new Screen();

  /** The folder keeps the samples' passwords. */
  public Demo(Access access, Path folder, Path env) throws IOException {
    this.access = access;
    this.samples = new Samples(access, folder);
    this.env = env;
  }

  /** Whatever the user has since done to the samples, the stack stays up. */
  public void run() throws IOException {
    try {
      show();
    } catch (CountersignException e) {
      System.err.println("countersign: the demo cannot go on: " + e.getMessage());
    }
  }

  private void show() throws IOException {
    Password alice = samples.user("alice", "finance");
    samples.user("bob", "controllers");
    Password mallory = samples.user("mallory", "sales");
    String policy = samples.policy();
    samples.guard(policy);
    Location file = samples.file();

    screen.heading("The owner's set-up, as first made");
    screen.line("At the ACP  alice is in finance, bob in controllers, mallory in sales.");
    screen.line("            A policy gives finance level 1 and controllers level 2:");
    screen.line("            " + policy);
    screen.line("At the CP   " + Samples.CONTAINER + " is guarded by that policy's URI.");
    screen.line("            Level 1 may read and list; level 2 may also write and delete.");
    read(alice, file);
    read(mallory, file);
    screen.heading("The CP never learned who asked, and the ACP never learned what for.");
    suggest();
  }

  private void read(Password user, Location file) throws IOException {
    screen.heading(user.user() + " asks for " + file.path());
    CountersignClient client = access.client().acpUser(access.acp(), user).listener(screen).build();
    try (Response answer = client.send(Request.of("GET", file.url()))) {
      if (answer.status() != 200) {
        screen.refusal("Refused: the CP answers " + answer.status());
        return;
      }
      screen.success("Allowed: " + user.user() + " reads");
      String preview = new String(answer.body().readNBytes(PREVIEW_BYTES), UTF_8);
      preview.lines().forEach(line -> screen.line("  | " + line));
    } catch (CountersignException e) {
      screen.refusal("Refused: " + e.getMessage());
    }
  }

  private void suggest() {
    String cli = Shell.word(System.getProperty("countersign.command", "./countersign"));
    screen.heading("Try next, in another terminal in this folder");
    screen.line(". " + Shell.word(env));
    Stream.of(
            login("alice"),
            "ls " + Samples.CONTAINER,
            "get --verbose " + Samples.FILE + " -",
            login("bob"),
            "cp " + Samples.FILE + " " + Samples.CONTAINER + "/copy.csv",
            "guard ls " + Access.ACCOUNT,
            "--help")
        .forEach(arguments -> screen.line(cli + " " + arguments));
    screen.heading("Or in a browser, which will warn of the stack's own CA");
    screen.line(access.cp() + "/files/" + Samples.FILE + "  (as alice)");
    screen.line(access.acp() + "/  (the console; COUNTERSIGN_ACP_ADMIN has the admin's password)");
  }

  private String login(String user) {
    return "login --user " + user + " --password-stdin < " + Shell.word(samples.passwordFile(user));
  }
}
