package dev.countersign.cp.door.s3;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.cp.http.Audience;
import dev.countersign.cp.http.RawRoutes;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.settings.Site;
import dev.countersign.service.http.RequestIds;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.function.Supplier;

/**
 * The S3 front door: {@code /s3/ACCOUNT/BUCKET/KEY}, {@code /BUCKET/KEY} for a signed request or a
 * form, and every path at the hosts of the S3 domains.
 */
@Singleton
class S3Routes {
  private final Endpoints endpoints;
  private final CrossOrigin crossOrigin;
  private final S3Authenticator authenticator;
  private final S3Dispatcher dispatcher;
  private final FormUploads forms;
  private final InstantSource clock;

  S3Routes(
      CpSettings settings,
      CrossOrigin crossOrigin,
      S3Authenticator authenticator,
      S3Dispatcher dispatcher,
      FormUploads forms,
      InstantSource clock) {
    this.endpoints = new Endpoints(settings);
    this.crossOrigin = crossOrigin;
    this.authenticator = authenticator;
    this.dispatcher = dispatcher;
    this.forms = forms;
    this.clock = clock;
  }

  void register(@Observes Router router) {
    RawRoutes.admitting(Audience.AS_ACCESS_DECIDES, router)
        .intercept(this::isOurs, this::handle, S3Answers::refuse);
  }

  /** A signed request that a proxy asks about is meant for the service behind that proxy. */
  private boolean isOurs(HttpServerRequest request) {
    String path = requireNonNullElse(request.path(), "");
    if (!path.startsWith("/")) {
      return false;
    }
    return path.startsWith(Endpoints.PREFIX)
        || endpoints.isOnlyForS3(request.getHeader("Host"))
        || ((UnverifiedSignature.isIn(request) || isFormForBucket(request, path))
            && !path.startsWith(Site.CHECK_PATH));
  }

  /** No other route of the CP with so short a path takes this type of body. */
  private static boolean isFormForBucket(HttpServerRequest request, String path) {
    return FormUploads.isForm(request) && S3Address.isBucket(path);
  }

  private Uni<?> handle(RoutingContext context) {
    HttpServerRequest request = context.request();
    context.response().putHeader("x-amz-request-id", RequestIds.of(request));
    Dates.stampOnAnswer(context, clock);
    S3Address address = endpoints.addressOf(request.getHeader("Host"), request.path());
    Supplier<Uni<Name>> target = () -> authenticator.unverifiedName(request, address);
    if (request.method().equals(HttpMethod.OPTIONS)) {
      return crossOrigin.answerPreflight(context, target);
    }
    return crossOrigin.expose(context, target).chain(() -> serve(context, address));
  }

  private Uni<?> serve(RoutingContext context, S3Address address) {
    if (FormUploads.isForm(context.request()) && address.isBucket()) {
      return forms.upload(context, address);
    }
    return authenticator.authenticate(context, address).chain(dispatcher::dispatch);
  }
}
