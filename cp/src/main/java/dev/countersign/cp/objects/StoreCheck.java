package dev.countersign.cp.objects;

import dev.countersign.cp.store.Store;
import dev.countersign.service.health.Probes;
import io.smallrye.health.api.AsyncHealthCheck;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;

/** Readiness of the store. */
@Readiness
@Singleton
class StoreCheck implements AsyncHealthCheck {
  private final Store store;

  StoreCheck(Store store) {
    this.store = store;
  }

  @Override
  public Uni<HealthCheckResponse> call() {
    return Probes.succeeds(store.check())
        .map(up -> HealthCheckResponse.named("store").status(up).build());
  }
}
