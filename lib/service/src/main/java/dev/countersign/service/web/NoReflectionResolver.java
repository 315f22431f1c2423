package dev.countersign.service.web;

import io.quarkus.qute.CompletedStage;
import io.quarkus.qute.EngineConfiguration;
import io.quarkus.qute.EvalContext;
import io.quarkus.qute.Mapper;
import io.quarkus.qute.Results;
import io.quarkus.qute.TemplateException;
import io.quarkus.qute.ValueResolver;
import java.util.concurrent.CompletionStage;

/**
 * Fails a page that Qute could render only by reflection. That works on the JVM but not in a native
 * image, so without this a test on the JVM would pass a page that is broken there.
 */
@EngineConfiguration
public final class NoReflectionResolver implements ValueResolver {
  /** After the generated and the built-in resolvers, and before the reflective one. */
  @Override
  public int getPriority() {
    return DEFAULT_PRIORITY - 1;
  }

  /** A mapper holds one scope's variables. Qute looks for the others in the enclosing scope. */
  @Override
  public boolean appliesTo(EvalContext context) {
    Object base = context.getBase();
    return base != null && !(base instanceof Mapper) && !Results.isNotFound(base);
  }

  @Override
  public CompletionStage<Object> resolve(EvalContext context) {
    return CompletedStage.failure(
        new TemplateException(
            "the build generated no resolver for %s.%s"
                .formatted(context.getBase().getClass().getName(), context.getName())));
  }
}
