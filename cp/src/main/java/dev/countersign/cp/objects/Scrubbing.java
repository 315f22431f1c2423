package dev.countersign.cp.objects;

import dev.countersign.cp.store.ScrubReport;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.Version;
import dev.countersign.service.http.Answer;
import io.quarkus.runtime.annotations.RegisterForReflection;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The operator's scrub. It shows the names of damaged objects, and none of their content. */
@Singleton
public class Scrubbing {
  /**
   * What one request has checked and found.
   *
   * @param next the marker of the next batch, unless this is the last
   */
  @RegisterForReflection
  public record Batch(long checked, long bytes, List<Damage> damaged, @Nullable String next)
      implements Answer {}

  /** {@code version} is absent for a null version, as every object is where versioning is off. */
  @RegisterForReflection
  public record Damage(String path, @Nullable String version, String problem) {}

  private final Store store;

  Scrubbing(Store store) {
    this.store = store;
  }

  public Uni<Batch> nextBatch(String marker) {
    return store.scrub(marker).map(Scrubbing::toBatch);
  }

  private static Batch toBatch(ScrubReport report) {
    List<Damage> damaged =
        report.damaged().stream()
            .map(
                damage ->
                    new Damage(
                        "/" + damage.name().account() + damage.name().inAccount(),
                        damage.versionId().equals(Version.NULL_ID) ? null : damage.versionId(),
                        damage.problem()))
            .toList();
    return new Batch(report.checked(), report.bytes(), damaged, report.next().orElse(null));
  }
}
