package dev.countersign.cli.s3;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.cli.terminal.Shell;
import dev.countersign.client.Cp;
import dev.countersign.client.Location;
import dev.countersign.protocol.Operation;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.identity.spi.AwsCredentialsIdentity;
import software.amazon.awssdk.identity.spi.AwsSessionCredentialsIdentity;

/** Gives the credentials for an endpoint's next request. */
@FunctionalInterface
interface S3Keys {
  AwsCredentialsIdentity get() throws IOException;

  static S3Keys fromVariables(Shell shell) {
    Optional<String> id = shell.variable("AWS_ACCESS_KEY_ID");
    Optional<String> secret = shell.variable("AWS_SECRET_ACCESS_KEY");
    if (id.isEmpty() || secret.isEmpty()) {
      throw new Failure(
          ExitCode.NOT_SIGNED_IN,
          "set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY to a key of the S3 server");
    }
    AwsCredentialsIdentity keys =
        shell
            .variable("AWS_SESSION_TOKEN")
            .<AwsCredentialsIdentity>map(
                token -> AwsSessionCredentialsIdentity.create(id.get(), secret.get(), token))
            .orElseGet(() -> AwsCredentialsIdentity.create(id.get(), secret.get()));
    return () -> keys;
  }

  /** An owner's, which are asked for anew now and then, so that they follow its session. */
  final class OfOwner implements S3Keys {
    private static final Duration KEPT = Duration.ofSeconds(20);

    private final Cp cp;
    private final Location account;
    private @Nullable AwsCredentialsIdentity keys;
    private Instant keptUntil = Instant.MIN;

    OfOwner(Cp cp, Location account) {
      this.cp = cp;
      this.account = account;
    }

    @Override
    public synchronized AwsCredentialsIdentity get() throws IOException {
      if (keys == null || Instant.now().isAfter(keptUntil)) {
        JsonNode made =
            cp.s3Credentials(cp.authorize(account, Set.of(Operation.LIST)), account.account());
        keys =
            AwsSessionCredentialsIdentity.create(
                made.path("AccessKeyId").asText(),
                made.path("SecretAccessKey").asText(),
                made.path("SessionToken").asText());
        keptUntil = Instant.now().plus(KEPT);
      }
      return keys;
    }
  }
}
