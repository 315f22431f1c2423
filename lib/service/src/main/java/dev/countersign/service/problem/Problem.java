package dev.countersign.service.problem;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.protocol.Json;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A failure as the JSON APIs answer it (RFC 9457). {@link Problems} makes one of any other. */
@SuppressWarnings("serial")
public final class Problem extends ProtocolError {
  public static final String MEDIA_TYPE = "application/problem+json";

  private final int status;
  private final List<Map.Entry<String, String>> headers = new ArrayList<>();

  public Problem(int status, String detail) {
    super(detail);
    this.status = status;
  }

  /** Adds a header line to the answer; a name may be given more than once. */
  public Problem withHeader(String name, String value) {
    headers.add(Map.entry(name, value));
    return this;
  }

  /** Adds a header line before the others. */
  public Problem withFirstHeader(String name, String value) {
    headers.add(0, Map.entry(name, value));
    return this;
  }

  @Override
  public Problem withMember(String name, JsonNode value) {
    super.withMember(name, value);
    return this;
  }

  @Override
  public Problem withParticulars(Throwable cause) {
    super.withParticulars(cause);
    return this;
  }

  @Override
  public int status() {
    return status;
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
        .setAll(members());
  }
}
