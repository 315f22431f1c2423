package dev.countersign.service.problem;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Json;
import jakarta.ws.rs.WebApplicationException;
import java.util.Map;
import java.util.Optional;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Something foreseen that went wrong, with a sentence that the caller may see. Its type says what,
 * so code that recovers asks for the type, and never reads the sentence or the members.
 */
@SuppressWarnings("serial")
public abstract sealed class Failure extends RuntimeException
    permits Refusal, Fault, ProtocolError {
  private static final Logger LOG = Logger.getLogger(Failure.class);

  private final ObjectNode members = Json.object();
  private @Nullable Throwable particulars;

  Failure(String detail) {
    super(detail, null, false, false);
  }

  /**
   * The failure behind whatever was thrown. Anything unforeseen is logged and kept from callers.
   */
  public static Failure of(Throwable thrown) {
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      if (cause instanceof Failure failure) {
        return failure;
      }
      if (cause instanceof InvalidInputException input) {
        return new Refusal.Invalid(input);
      }
      if (cause instanceof WebApplicationException framework) {
        return Problems.ofStatus(framework.getResponse().getStatus());
      }
    }
    LOG.error("A request failed unexpectedly", thrown);
    return new Fault.Internal(Fault.Internal.SEE_THE_LOG);
  }

  public String detail() {
    return requireNonNull(getMessage());
  }

  /** Adds something that a client can act on, to those answers that have room for it. */
  public Failure withMember(String name, JsonNode value) {
    members.set(name, value);
    return this;
  }

  /** Adds the stable name by which clients tell this failure from others of its kind. */
  protected final void setCode(String code) {
    members.set("code", TextNode.valueOf(code));
  }

  /** Attaches what only the operator may see. It is no part of any answer. */
  public Failure withParticulars(Throwable cause) {
    particulars = cause;
    return this;
  }

  public Optional<Throwable> particulars() {
    return Optional.ofNullable(particulars);
  }

  /** For mappers: the table's entry for this type, or else for its nearest supertype. */
  public <T> T entryIn(Map<Class<? extends Failure>, T> table) {
    for (Class<?> type = getClass(); type != null; type = type.getSuperclass()) {
      T entry = table.get(type);
      if (entry != null) {
        return entry;
      }
    }
    throw new IllegalStateException("the mapper has no entry for " + getClass().getName());
  }

  ObjectNode members() {
    return members;
  }
}
