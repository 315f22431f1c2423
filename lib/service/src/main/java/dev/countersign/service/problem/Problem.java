package dev.countersign.service.problem;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.Json;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A refusal with its status and a cause that the caller may see (RFC 9457). */
public final class Problem extends RuntimeException {
  public static final String MEDIA_TYPE = "application/problem+json";

  private static final long serialVersionUID = 1;

  private final int status;
  private final transient List<Map.Entry<String, String>> headers = new ArrayList<>();
  private final ObjectNode extensions = Json.object();
  private @Nullable Throwable particulars;

  public Problem(int status, String detail) {
    super(detail, null, false, false);
    this.status = status;
  }

  public static Problem tooManyRequests(String detail, Duration wait) {
    return new Problem(429, detail).withRetryAfter(wait);
  }

  public static Problem unavailable(String detail) {
    return new Problem(503, detail).withRetryAfter(Duration.ofSeconds(1));
  }

  /** Adds a header line to the answer; a name may be given more than once. */
  public Problem withHeader(String name, String value) {
    headers.add(Map.entry(name, value));
    return this;
  }

  public Problem withMember(String name, JsonNode value) {
    extensions.set(name, value);
    return this;
  }

  /** Attaches what only the operator may see. It is no part of the answer. */
  public Problem withParticulars(Throwable failure) {
    particulars = failure;
    return this;
  }

  public Optional<Throwable> particulars() {
    return Optional.ofNullable(particulars);
  }

  public int status() {
    return status;
  }

  public String detail() {
    return requireNonNull(getMessage());
  }

  public List<Map.Entry<String, String>> headers() {
    return List.copyOf(headers);
  }

  public ObjectNode toJson() {
    // The detail comes first, since some clients show only the start of an error's body.
    return Json.object()
        .put("detail", detail())
        .put("title", HttpResponseStatus.valueOf(status).reasonPhrase())
        .put("status", status)
        .setAll(extensions);
  }

  private Problem withRetryAfter(Duration wait) {
    return withHeader("Retry-After", Long.toString(Math.max(1, wait.plusMillis(999).toSeconds())));
  }
}
