package dev.countersign.cp.http;

import jakarta.ws.rs.container.DynamicFeature;
import jakarta.ws.rs.container.ResourceInfo;
import jakarta.ws.rs.core.FeatureContext;
import jakarta.ws.rs.ext.Provider;
import java.lang.reflect.Method;

/** Stops the start if a REST route does not declare whom it admits. */
@Provider
public class ResourceDeclarations implements DynamicFeature {
  @Override
  public void configure(ResourceInfo resource, FeatureContext context) {
    check(resource.getResourceMethod());
  }

  static void check(Method route) {
    boolean isForOperator =
        route.isAnnotationPresent(OperatorOnly.class)
            || route.getDeclaringClass().isAnnotationPresent(OperatorOnly.class);
    if (isForOperator == route.isAnnotationPresent(Admits.class)) {
      throw new IllegalStateException(
          "the route %s.%s must declare whom it admits, with either @Admits or @OperatorOnly"
              .formatted(route.getDeclaringClass().getSimpleName(), route.getName()));
    }
  }
}
