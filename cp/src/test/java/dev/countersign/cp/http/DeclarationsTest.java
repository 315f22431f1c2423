package dev.countersign.cp.http;

import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNoException;

import dev.countersign.service.http.EveryRequest;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeclarationsTest {
  interface Resource {
    void undeclared();

    @Admits(Audience.ANYONE)
    void open();

    @OperatorOnly
    void forOperator();

    @OperatorOnly
    @Admits(Audience.ANYONE)
    void contradictory();
  }

  @OperatorOnly
  interface OperatorsResource {
    void inherits();
  }

  private final Router router = Router.router(null);
  private final RouteDeclarations declarations = new RouteDeclarations();

  @ParameterizedTest
  @ValueSource(strings = {"undeclared", "contradictory"})
  void aRestRouteWithoutExactlyOneDeclarationIsRefused(String route) {
    assertThatIllegalStateException()
        .isThrownBy(() -> ResourceDeclarations.check(Resource.class.getMethod(route)))
        .withMessageContaining("Resource." + route);
  }

  @Test
  void aDeclaredRestRoutePasses() {
    assertThatNoException()
        .isThrownBy(
            () -> {
              ResourceDeclarations.check(Resource.class.getMethod("open"));
              ResourceDeclarations.check(Resource.class.getMethod("forOperator"));
              ResourceDeclarations.check(OperatorsResource.class.getMethod("inherits"));
            });
  }

  @Test
  void aVertxRouteWithoutADeclarationIsRefused() {
    declarations.before(router);
    router.get("/undeclared").handler(RoutingContext::end);

    assertThatIllegalStateException()
        .isThrownBy(() -> declarations.after(router))
        .withMessageContaining("/undeclared");
  }

  @Test
  void declaredRoutesFiltersAndThoseOfQuarkusPass() {
    router.get("/openapi").handler(RoutingContext::end);
    declarations.before(router);
    EveryRequest.addFilter(router, 0, RoutingContext::next);
    RawRoutes.admitting(Audience.ANYONE, router).get("/info", RoutingContext::end);
    RawRoutes.admitting(Audience.AS_ACCESS_DECIDES, router)
        .serve("/v1/", context -> Uni.createFrom().voidItem());

    assertThatNoException().isThrownBy(() -> declarations.after(router));
  }
}
