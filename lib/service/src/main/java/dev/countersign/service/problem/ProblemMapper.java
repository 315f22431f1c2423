package dev.countersign.service.problem;

import dev.countersign.protocol.Json;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Response;
import java.util.function.Function;
import org.jboss.resteasy.reactive.server.ServerExceptionMapper;

/** Answers every failure of a REST route with problem JSON. */
public class ProblemMapper {
  private static final String PRESENTER = "countersign.presenter";

  /** Makes this request's failure a page instead. */
  public static void presentWith(RoutingContext routing, Function<Failure, Response> presenter) {
    routing.put(PRESENTER, presenter);
  }

  @ServerExceptionMapper
  public Response failure(Throwable failure, RoutingContext routing) {
    Function<Failure, Response> presenter = routing.get(PRESENTER);
    if (presenter != null) {
      return presenter.apply(Failure.of(failure));
    }
    Problem problem = Problems.from(failure);
    Response.ResponseBuilder answer =
        Response.status(problem.status())
            .type(Problem.MEDIA_TYPE)
            .entity(Json.bytes(problem.toJson()));
    problem.headers().forEach(header -> answer.header(header.getKey(), header.getValue()));
    return answer.build();
  }

  /** Without a mapper of their own, these would keep the framework's answers. */
  @ServerExceptionMapper
  public Response refusal(WebApplicationException refusal, RoutingContext routing) {
    return failure(refusal, routing);
  }
}
