package dev.countersign.service.http;

import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonInclude.Include;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import io.quarkus.runtime.annotations.RegisterForReflection;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/**
 * Writes an {@link Answer} as JSON. Its components become members in their declared order, with
 * names in snake case. One that is null is left out, and an {@link Instant} is written as RFC 3339.
 */
public final class AnswerJson {
  private static final Set<Class<?>> SCALARS =
      Set.of(String.class, Boolean.class, Integer.class, Long.class, Instant.class, UUID.class);
  private static final Set<Class<?>> CONTAINERS = Set.of(List.class, Set.class, Map.class);

  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .defaultPropertyInclusion(JsonInclude.Value.construct(Include.NON_NULL, Include.ALWAYS))
          // A record's helper, such as isEmpty(), is not a member.
          .visibility(PropertyAccessor.IS_GETTER, Visibility.NONE)
          .addModule(new SimpleModule().addSerializer(Instant.class, ToStringSerializer.instance))
          .build();

  private AnswerJson() {}

  public static ObjectNode of(Answer answer) {
    return MAPPER.valueToTree(answer);
  }

  /** The answers as a JSON array. It builds no tree, so it suits long lists. */
  public static String textOf(List<? extends Answer> answers) {
    try {
      return MAPPER.writeValueAsString(answers);
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException("an answer cannot be written as JSON", e);
    }
  }

  public static ArrayNode arrayOf(List<? extends Answer> answers) {
    return MAPPER.valueToTree(answers);
  }

  /**
   * Refuses a type that a native image could not write, where Jackson sees only the classes that
   * are registered for reflection. Each service's tests call this for all of its answers.
   *
   * <p>A component may be a primitive, one of {@link #SCALARS}, a JSON tree, a registered record,
   * or a list, set or map of these.
   */
  public static void checkWritable(Class<?> answer) {
    check(answer, answer.getName(), new HashSet<>());
  }

  private static void check(Type type, String path, Set<Type> seen) {
    if (!seen.add(type) || isValue(type)) {
      return;
    }
    if (type instanceof ParameterizedType generic && CONTAINERS.contains(generic.getRawType())) {
      Arrays.stream(generic.getActualTypeArguments()).forEach(held -> check(held, path, seen));
    } else if (type instanceof Class<?> record && isRegisteredRecord(record)) {
      for (RecordComponent component : record.getRecordComponents()) {
        check(component.getGenericType(), path + "." + component.getName(), seen);
      }
    } else {
      throw new IllegalArgumentException(
          "%s: %s is not a record with @RegisterForReflection".formatted(path, type.getTypeName()));
    }
  }

  private static boolean isValue(Type type) {
    return type instanceof Class<?> plain
        && (plain.isPrimitive()
            || SCALARS.contains(plain)
            || JsonNode.class.isAssignableFrom(plain));
  }

  private static boolean isRegisteredRecord(Class<?> type) {
    RegisterForReflection registration = type.getAnnotation(RegisterForReflection.class);
    // With targets, the annotation registers those classes in place of its own.
    return type.isRecord()
        && registration != null
        && registration.targets().length + registration.classNames().length == 0;
  }
}
