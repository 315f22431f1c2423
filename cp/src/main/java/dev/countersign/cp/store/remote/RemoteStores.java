package dev.countersign.cp.store.remote;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.StoreFailure.ObjectChanged;
import dev.countersign.cp.store.StoreFailure.StoreFull;
import dev.countersign.cp.store.Upload;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.outbound.Outbound;
import dev.countersign.service.outbound.Payload;
import dev.countersign.service.outbound.Reply;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.Invalid;
import dev.countersign.service.problem.Refusal.TooLarge;
import io.netty.handler.codec.DateFormatter;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** What holds for every store that lies behind HTTP. */
public final class RemoteStores {
  private static final Pattern DOT_SEGMENT = Pattern.compile("/\\.\\.?(/|\\z)");
  private static final int SMALL_BYTES = 64 * 1024;

  private RemoteStores() {}

  /**
   * The name as {@code /container/object} in a URL. Any hop might resolve dots, so they are
   * refused.
   */
  public static String path(Name name) {
    if (DOT_SEGMENT.matcher(name.inAccount()).find()) {
      throw refusedName("have . or .. between slashes");
    }
    return PercentCoding.encodePath(name.inAccount());
  }

  /** The rule completes "a name cannot ...". */
  public static Failure refusedName(String rule) {
    return new Invalid("in this account's store, a name cannot " + rule);
  }

  public static String query(Map<String, String> parameters) {
    return parameters.isEmpty()
        ? ""
        : new TreeMap<>(parameters)
            .entrySet().stream()
                .map(
                    parameter ->
                        parameter.getKey() + "=" + PercentCoding.encode(parameter.getValue()))
                .collect(Collectors.joining("&", "?", ""));
  }

  /** An ETag without its quotes. */
  public static String version(String etag) {
    return etag.replaceAll("^(W/)?\"|\"$", "");
  }

  public static Instant date(String header) {
    return Optional.ofNullable(DateFormatter.parseHttpDate(header))
        .map(Date::toInstant)
        .orElse(Instant.EPOCH);
  }

  /** A small body is gathered, which saves the wait for {@code 100 Continue}. */
  public static Uni<Payload> payload(Upload upload) {
    return upload.length().orElse(Long.MAX_VALUE) <= SMALL_BYTES
        ? upload.body().collect().asList().map(Payload::of)
        : Uni.createFrom().item(Payload.once(upload.body(), upload.length()));
  }

  /** Reads ranges of one version, with a GET for each. {@code get} is given that GET's headers. */
  public static Multi<Buffer> read(
      Outbound link,
      ObjectInfo object,
      List<ByteRange> ranges,
      Function<Map<String, String>, Uni<Reply>> get) {
    return read(link, object, ranges, get, reply -> taggedVersion(link, reply));
  }

  /** For a store whose ETag is not always the version. {@code versionOf} reads a successful GET. */
  public static Multi<Buffer> read(
      Outbound link,
      ObjectInfo object,
      List<ByteRange> ranges,
      Function<Map<String, String>, Uni<Reply>> get,
      Function<Reply, String> versionOf) {
    return Multi.createFrom()
        .iterable(ranges)
        .filter(range -> range.length() > 0)
        .onItem()
        .transformToMultiAndConcatenate(
            range -> {
              boolean whole = range.length() == object.size();
              return get.apply(whole ? Map.of() : Map.of("Range", "bytes=" + range.spec()))
                  .onItem()
                  .transformToMulti(reply -> bytesOf(link, reply, object, range, versionOf));
            });
  }

  /** The error for a status that the caller has no meaning of its own for. */
  public static Failure failure(Outbound link, Reply reply) {
    return switch (reply.status()) {
      case 400, 414, 431 -> new Invalid("the store refuses this name or this metadata");
      case 413 -> new TooLarge("the store refuses an object of this size");
      case 507 -> new StoreFull();
      default -> link.unexpected(reply);
    };
  }

  /** An answer with no ETag is not the store's, but perhaps the page of a proxy before it. */
  public static String taggedVersion(Outbound link, Reply reply) {
    String version = version(reply.header("ETag"));
    if (version.isEmpty()) {
      throw link.unexpected("it answered for an object with no ETag");
    }
    return version;
  }

  private static Multi<Buffer> bytesOf(
      Outbound link,
      Reply reply,
      ObjectInfo object,
      ByteRange range,
      Function<Reply, String> versionOf) {
    try {
      if (reply.status() == 404
          || reply.status() == 416
          || (reply.isSuccess() && !versionOf.apply(reply).equals(object.handle()))) {
        throw new ObjectChanged();
      }
      requireRange(link, reply, range, range.length() == object.size());
    } catch (Failure fault) {
      reply.abandon().run();
      throw fault;
    }
    return ExactLength.of(link, reply.stream(), range.length());
  }

  private static void requireRange(Outbound link, Reply reply, ByteRange range, boolean whole) {
    if (reply.status() != (whole ? 200 : 206)
        || !reply.header("Content-Range").startsWith(whole ? "" : "bytes " + range.spec() + "/")) {
      throw link.unexpected(reply);
    }
    if (reply.headers().contains("Content-Length")
        && reply.number("Content-Length") != range.length()) {
      throw link.unexpected("it announced another length than the object has");
    }
  }
}
