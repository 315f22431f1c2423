package dev.countersign.cp.store.s3;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.BackendSettings;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.cp.xml.Element;
import dev.countersign.cp.xml.Xml;
import dev.countersign.protocol.Urls;
import dev.countersign.service.limit.Contexts;
import dev.countersign.service.outbound.Call;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Fault.Unavailable;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AwsCredentials;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;

/** Signed calls to one S3 endpoint. They follow a bucket to its region, and wait when told to. */
final class S3Link {
  private static final List<Duration> PAUSES =
      Stream.of(200, 1000, 2000, 4000, 8000).map(Duration::ofMillis).toList();
  private static final int REPEATS_AFTER_FAULT = 2;
  private static final String NAMESPACE = "http://s3.amazonaws.com/doc/2006-03-01/";

  private record Request(
      String method,
      Name name,
      Map<String, String> parameters,
      UnaryOperator<Call> details,
      boolean repeatable) {}

  private final AwsV4HttpSigner signer = AwsV4HttpSigner.create();
  private final BackendSettings settings;
  private final Outbound link;
  private final S3Credentials credentials;
  private final BucketRegions regions;
  private volatile boolean isSwift;

  S3Link(BackendSettings settings, Outbound link, InstantSource clock) {
    this.settings = settings;
    this.link = link;
    this.credentials = new S3Credentials(settings, link, clock);
    this.regions = new BucketRegions(settings.url(), settings.option("REGION"));
  }

  /** A call about the endpoint, a bucket or an object. */
  Call call(String method, Name name, Map<String, String> parameters) {
    URI server = regions.endpoint(name);
    String path = name.isAccount() ? "/" : path(name);
    if (!name.isAccount() && settings.option("STYLE").equals("virtual-host")) {
      String bucket = Buckets.of(name.container());
      server = URI.create(server.getScheme() + "://" + bucket + "." + server.getRawAuthority());
      path = name.isObject() ? path.substring(bucket.length() + 1) : "/";
    }
    return Call.of(method, server, settings.basePath() + path + RemoteStores.query(parameters));
  }

  /** The headers that store these attributes at this endpoint. */
  Map<String, String> headersOf(Attributes attributes) {
    return S3Headers.of(attributes, isSwift);
  }

  static String path(Name name) {
    return RemoteStores.path(new Name(name.account(), Buckets.of(name.container()), name.object()));
  }

  Uni<Reply> send(String method, Name name, Map<String, String> parameters) {
    return send(method, name, parameters, call -> call);
  }

  Uni<Reply> send(
      String method, Name name, Map<String, String> parameters, UnaryOperator<Call> details) {
    return attempt(new Request(method, name, parameters, details, false), 0);
  }

  /** For a write that does no harm when it arrives twice. */
  Uni<Reply> sendRepeatedly(
      String method, Name name, Map<String, String> parameters, UnaryOperator<Call> details) {
    return attempt(new Request(method, name, parameters, details, true), 0);
  }

  /** Writes a setting of a bucket or a version, with the checksum that S3 demands for it. */
  Uni<Reply> putSetting(
      Name name,
      Map<String, String> parameters,
      Map<String, String> headers,
      String root,
      JsonNode members) {
    String document =
        Xml.document(
            root,
            xml -> {
              xml.writeDefaultNamespace(NAMESPACE);
              Xml.members(xml, members);
            });
    PartBody body = PartBody.inHand(Buffer.buffer(document));
    return sendRepeatedly("PUT", name, parameters, call -> body.sentBy(call.with(headers)));
  }

  /** The XML of a success. A copy or a completion can fail after its 200 has been sent. */
  Element result(Reply reply, String root) {
    Element xml =
        S3Replies.parse(succeeded(reply)).orElseThrow(() -> unexpected("it sent malformed XML"));
    if (xml.name().equals("Error")) {
      throw S3Replies.failureOf(link, reply);
    }
    if (!xml.name().equals(root)) {
      throw unexpected("it sent another document than " + root);
    }
    return xml;
  }

  Reply succeeded(Reply reply) {
    if (!reply.isSuccess()) {
      throw S3Replies.failureOf(link, reply);
    }
    return reply;
  }

  Failure unexpected(String particulars) {
    return link.unexpected(particulars);
  }

  private Uni<Reply> attempt(Request request, int tries) {
    String region = regions.of(request.name());
    Call call =
        request.details().apply(call(request.method(), request.name(), request.parameters()));
    Uni<Reply> again = Uni.createFrom().deferred(() -> attempt(request, tries + 1));
    BiFunction<Reply, Throwable, Uni<Reply>> settle =
        (reply, failure) -> {
          if (failure == null && reply.headers().contains("X-Openstack-Request-Id")) {
            isSwift = true;
          }
          boolean mayRepeat = tries < PAUSES.size() && call.payload().isIntact();
          if (failure == null && regions.learn(request.name(), region, reply) && mayRepeat) {
            return again;
          }
          // Outbound itself retries a throttled read, so only writes are retried here.
          boolean throttled =
              failure == null && !request.method().matches("GET|HEAD") && isSlowDown(reply);
          boolean faulty =
              request.repeatable() && tries < REPEATS_AFTER_FAULT && isTransient(reply, failure);
          if (mayRepeat && (throttled || faulty)) {
            Vertx vertx = requireNonNull(Vertx.currentContext()).owner();
            return Contexts.pause(vertx, PAUSES.get(tries)).chain(() -> again);
          }
          return failure == null ? Uni.createFrom().item(reply) : Uni.createFrom().failure(failure);
        };
    return credentials
        .get()
        .chain(
            keys ->
                link.send(sign(call, keys, region))
                    .onItemOrFailure()
                    .transformToUni(settle::apply));
  }

  private static boolean isSlowDown(Reply reply) {
    return reply.status() == 429 || S3Replies.code(reply).startsWith("SlowDown");
  }

  private static boolean isTransient(Reply reply, @Nullable Throwable failure) {
    return failure == null
        ? Set.of(500, 502, 503).contains(reply.status())
        : failure instanceof Unavailable;
  }

  private Call sign(Call call, AwsCredentials keys, String region) {
    SdkHttpRequest.Builder request =
        SdkHttpRequest.builder()
            .method(SdkHttpMethod.fromValue(call.method()))
            .uri(URI.create(Urls.origin(call.server()) + call.target()));
    call.headers().forEach(header -> request.putHeader(header.getKey(), header.getValue()));
    // Google's front end adds to this header, which would break the signature.
    request.removeHeader("Accept-Encoding");
    signer
        .sign(
            signing ->
                signing
                    .identity(keys)
                    .request(request.build())
                    .putProperty(AwsV4HttpSigner.SERVICE_SIGNING_NAME, "s3")
                    .putProperty(AwsV4HttpSigner.REGION_NAME, region)
                    .putProperty(AwsV4HttpSigner.DOUBLE_URL_ENCODE, false)
                    .putProperty(AwsV4HttpSigner.NORMALIZE_PATH, false)
                    .putProperty(AwsV4HttpSigner.PAYLOAD_SIGNING_ENABLED, false))
        .request()
        .forEachHeader((name, values) -> call.headers().set(name, values));
    return call;
  }
}
