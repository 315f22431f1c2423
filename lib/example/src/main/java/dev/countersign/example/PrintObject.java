package dev.countersign.example;

import dev.countersign.client.CountersignClient;
import dev.countersign.client.Credentials;
import dev.countersign.client.Location;
import dev.countersign.client.Progress;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.Objects;

/** Prints the object at the URL that is its argument, as a consumer. */
public final class PrintObject {
  private PrintObject() {}

  public static void main(String[] args) throws IOException {
    Credentials user =
        new Credentials.Password(variable("COUNTERSIGN_USER"), variable("COUNTERSIGN_PASSWORD"));
    CountersignClient client =
        CountersignClient.builder()
            .acpUser(URI.create(variable("COUNTERSIGN_ACP")), user)
            .trust(Path.of(variable("COUNTERSIGN_CA")))
            .build();

    client.storage().get(Location.parse(args[0]), System.out, Progress.NONE);
    System.out.flush();
  }

  private static String variable(String name) {
    return Objects.requireNonNull(System.getenv(name), name + " is not set");
  }
}
