package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.BackendSettings;
import dev.countersign.cp.store.StoreError;
import dev.countersign.cp.store.remote.Remote;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Text;
import dev.countersign.protocol.Urls;
import dev.countersign.service.outbound.Call;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Problem;
import io.smallrye.mutiny.Uni;
import java.net.URI;
import java.util.Map;
import java.util.Optional;
import software.amazon.awssdk.auth.credentials.AwsCredentials;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;

/** Signed calls to one S3 endpoint, and the meaning of its errors. */
final class S3Link {
  private final AwsV4HttpSigner signer = AwsV4HttpSigner.create();
  private final BackendSettings settings;
  private final Outbound link;
  private final S3Credentials credentials;

  S3Link(BackendSettings settings, Outbound link) {
    this.settings = settings;
    this.link = link;
    this.credentials = new S3Credentials(settings, link);
  }

  /** A call about the endpoint, a bucket or an object. */
  Call call(String method, Name name, Map<String, String> parameters) {
    URI server = settings.url();
    String path = name.isAccount() ? "/" : path(name);
    if (!name.isAccount() && settings.option("STYLE").equals("virtual-host")) {
      String bucket = Buckets.of(name.container());
      server = URI.create(server.getScheme() + "://" + bucket + "." + server.getRawAuthority());
      path = name.isObject() ? path.substring(bucket.length() + 1) : "/";
    }
    return Call.of(method, server, settings.basePath() + path + Remote.query(parameters));
  }

  static String path(Name name) {
    return Remote.path(new Name(name.account(), Buckets.of(name.container()), name.object()));
  }

  Uni<Reply> send(Call call) {
    return credentials.get().chain(keys -> link.send(sign(call, keys)));
  }

  Uni<Reply> sendRepeatedly(Call call) {
    return credentials.get().chain(keys -> link.sendRepeatedly(sign(call, keys)));
  }

  /** The XML of a success. A copy or a completion can fail after its 200 has been sent. */
  Element result(Reply reply) {
    Element xml =
        parse(succeeded(reply)).orElseThrow(() -> link.unexpected("it sent malformed XML"));
    if (xml.name().equals("Error")) {
      throw failure(reply);
    }
    return xml;
  }

  Reply succeeded(Reply reply) {
    if (!reply.isSuccess()) {
      throw failure(reply);
    }
    return reply;
  }

  static String code(Reply reply) {
    return parse(reply).map(error -> error.text("Code")).orElse("");
  }

  private Problem failure(Reply reply) {
    String code = code(reply);
    return switch (code) {
      case "NoSuchBucket" -> StoreError.NO_CONTAINER.problem();
      case "BucketNotEmpty" -> StoreError.NOT_EMPTY.problem();
      case "BucketAlreadyExists" ->
          new Problem(409, "someone else has a bucket of this name in the store");
      case "NoSuchKey", "ConditionalRequestConflict" -> StoreError.CHANGED.problem();
      case "PreconditionFailed" -> StoreError.EXISTS.problem();
      case "InvalidBucketName",
          "KeyTooLongError",
          "MetadataTooLarge",
          "InvalidArgument",
          "InvalidRequest",
          "EntityTooLarge" ->
          new Problem(400, "the store refuses this: " + code);
      case "SlowDown", "InternalError", "ServiceUnavailable", "RequestTimeout" ->
          Problem.unavailable("the store is busy or failing; try again");
      case "" -> Remote.failure(link, reply);
      default -> link.unexpected("it answered " + reply.status() + " " + Text.abridged(code));
    };
  }

  private static Optional<Element> parse(Reply reply) {
    try {
      return reply.body().length() == 0
          ? Optional.empty()
          : Optional.of(Element.parse(reply.body().getBytes()));
    } catch (InvalidInputException e) {
      return Optional.empty();
    }
  }

  private Call sign(Call call, AwsCredentials keys) {
    SdkHttpRequest.Builder request =
        SdkHttpRequest.builder()
            .method(SdkHttpMethod.fromValue(call.method()))
            .uri(URI.create(Urls.origin(call.server()) + call.target()));
    call.headers().forEach(header -> request.putHeader(header.getKey(), header.getValue()));
    signer
        .sign(
            signing ->
                signing
                    .identity(keys)
                    .request(request.build())
                    .putProperty(AwsV4HttpSigner.SERVICE_SIGNING_NAME, "s3")
                    .putProperty(AwsV4HttpSigner.REGION_NAME, settings.option("REGION"))
                    .putProperty(AwsV4HttpSigner.DOUBLE_URL_ENCODE, false)
                    .putProperty(AwsV4HttpSigner.NORMALIZE_PATH, false)
                    .putProperty(AwsV4HttpSigner.PAYLOAD_SIGNING_ENABLED, false))
        .request()
        .forEachHeader((name, values) -> call.headers().set(name, values));
    return call;
  }
}
