package dev.countersign.service.problem;

import dev.countersign.protocol.Json;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Response;
import org.jboss.resteasy.reactive.server.ServerExceptionMapper;

/** Answers every failure of a REST route with problem JSON. */
public class ProblemMapper {
  @ServerExceptionMapper
  public Response failure(Throwable failure) {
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
  public Response refusal(WebApplicationException refusal) {
    return failure(refusal);
  }
}
