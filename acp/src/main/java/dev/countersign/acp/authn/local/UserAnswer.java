package dev.countersign.acp.authn.local;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.service.http.Answer;
import io.quarkus.runtime.annotations.RegisterForReflection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A user as the API gives it. {@code linked} and {@code totp} appear only where they are true. */
@RegisterForReflection
record UserAnswer(
    String name,
    List<String> groups,
    JsonNode attributes,
    List<String> roles,
    boolean disabled,
    @Nullable Boolean linked,
    @Nullable Boolean totp)
    implements Answer {}
