package dev.countersign.cp.store.s3;

import dev.countersign.cp.settings.BackendSettings;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.limit.Workers;
import dev.countersign.service.outbound.Call;
import dev.countersign.service.outbound.ExpiringValue;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Payload;
import dev.countersign.service.settings.Environment;
import io.smallrye.mutiny.Uni;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.AwsSessionCredentials;
import software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider;
import software.amazon.awssdk.core.exception.SdkException;

/**
 * The keys in the settings, or else those of a web identity, or else those that AWS's SDK finds.
 */
final class S3Credentials {
  private static final Duration KEPT = Duration.ofSeconds(30);
  private static final Duration WEB_IDENTITY_KEPT = Duration.ofMinutes(30);

  private final Workers blocking = new Workers("credential", 1, 8);
  private final Environment env = Environment.ofProcess();
  private final BackendSettings settings;
  private final Outbound link;
  private final InstantSource clock;
  private final ExpiringValue<AwsCredentials> found;
  private @Nullable AwsCredentialsProvider chain;

  S3Credentials(BackendSettings settings, Outbound link, InstantSource clock) {
    this.settings = settings;
    this.link = link;
    this.clock = clock;
    this.found = new ExpiringValue<>(clock, this::lookUp);
  }

  Uni<AwsCredentials> get() {
    return settings.user().isEmpty()
        ? found.get()
        : Uni.createFrom().item(AwsBasicCredentials.create(settings.user(), settings.key()));
  }

  private Uni<ExpiringValue.Timed<AwsCredentials>> lookUp() {
    Optional<String> tokenFile =
        env.optional("AWS_WEB_IDENTITY_TOKEN_FILE")
            .filter(file -> env.optional("AWS_ACCESS_KEY_ID").isEmpty());
    return (tokenFile.isPresent()
            ? blocking
                .call(() -> Files.readString(Path.of(tokenFile.get())).strip())
                .chain(this::assumeRole)
            : blocking.call(this::fromChain))
        .map(
            credentials ->
                new ExpiringValue.Timed<>(
                    credentials,
                    clock.instant().plus(tokenFile.isPresent() ? WEB_IDENTITY_KEPT : KEPT)))
        .onFailure(
            failure ->
                failure instanceof SdkException
                    || failure instanceof IOException
                    || failure instanceof InvalidInputException)
        .transform(
            failure ->
                link.unexpected(
                    "no AWS credentials were found: " + failure.getClass().getSimpleName()));
  }

  private AwsCredentials fromChain() {
    if (chain == null) {
      chain = DefaultCredentialsProvider.builder().build();
    }
    return chain.resolveCredentials();
  }

  /** The SDK would need its whole STS client for this one unsigned call. */
  private Uni<AwsCredentials> assumeRole(String token) {
    URI sts =
        URI.create(
            env.optional("AWS_ENDPOINT_URL_STS")
                .orElse("https://sts." + settings.option("REGION") + ".amazonaws.com"));
    String form =
        RemoteStores.query(
                Map.of(
                    "Action",
                    "AssumeRoleWithWebIdentity",
                    "Version",
                    "2011-06-15",
                    "DurationSeconds",
                    "3600",
                    "RoleArn",
                    env.optional("AWS_ROLE_ARN").orElse(""),
                    "RoleSessionName",
                    "countersign",
                    "WebIdentityToken",
                    token))
            .substring(1);
    return link.sendRepeatedly(
            Call.of("POST", sts)
                .with("Content-Type", "application/x-www-form-urlencoded")
                .sending(Payload.of(form)))
        .map(
            reply ->
                Element.parse(reply.body().getBytes())
                    .first("AssumeRoleWithWebIdentityResult")
                    .flatMap(result -> result.first("Credentials"))
                    .orElseThrow(() -> link.unexpected("STS answered " + reply.status())))
        .map(
            keys ->
                AwsSessionCredentials.create(
                    keys.text("AccessKeyId"),
                    keys.text("SecretAccessKey"),
                    keys.text("SessionToken")));
  }
}
