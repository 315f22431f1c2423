package dev.countersign.cp.testing;

import dev.countersign.cp.settings.CpSettings;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.SigningKey;
import dev.countersign.service.settings.Environment;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.lang.reflect.Constructor;
import java.time.Clock;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Wires the CP's singletons by their constructors, as Quarkus does, but in no time. A test binds
 * what lies behind each interface. Nothing gets a start-up event.
 */
public final class Beans {
  private static final String CP_KEY = SigningKey.generate(Algorithm.EDDSA).toPem();

  private final Map<Class<?>, Object> singletons = new HashMap<>();

  public Beans(CpSettings settings, Clock clock) {
    bind(CpSettings.class, settings);
    bind(Clock.class, clock);
    bind(InstantSource.class, clock);
    bind(MeterRegistry.class, new SimpleMeterRegistry());
  }

  /** Reads these variables, beside those that every CP needs. */
  public static CpSettings settings(Map<String, String> variables) {
    Map<String, String> all = new HashMap<>(variables);
    all.put("COUNTERSIGN_URL", "https://cp.example");
    all.put("COUNTERSIGN_SIGNING_KEY", CP_KEY);
    all.put("COUNTERSIGN_OPERATOR_SECRET", "the secret of the tests' operator");
    return CpSettings.read(new Environment(all));
  }

  public <T> Beans bind(Class<T> type, T instance) {
    singletons.put(type, instance);
    return this;
  }

  public <T> T get(Class<T> type) {
    if (!singletons.containsKey(type)) {
      singletons.put(type, construct(type));
    }
    return type.cast(singletons.get(type));
  }

  private Object construct(Class<?> type) {
    Constructor<?>[] constructors = type.getDeclaredConstructors();
    if (constructors.length != 1) {
      throw new IllegalStateException(type + " has no single constructor, so it must be bound");
    }
    Constructor<?> constructor = constructors[0];
    constructor.setAccessible(true);
    try {
      return constructor.newInstance(
          Stream.of(constructor.getParameterTypes()).map(this::get).toArray());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot make " + type, e);
    }
  }
}
