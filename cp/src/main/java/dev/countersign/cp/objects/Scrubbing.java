package dev.countersign.cp.objects;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.store.ScrubReport;
import dev.countersign.cp.store.Store;
import dev.countersign.protocol.Json;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;

/** The operator's scrub. It shows the names of damaged objects, and none of their content. */
@Singleton
public class Scrubbing {
  private final Store store;

  Scrubbing(Store store) {
    this.store = store;
  }

  public Uni<ObjectNode> nextBatch(String marker) {
    return store.scrub(marker).map(Scrubbing::toJson);
  }

  private static ObjectNode toJson(ScrubReport report) {
    ObjectNode json = Json.object().put("checked", report.checked()).put("bytes", report.bytes());
    ArrayNode damaged = json.putArray("damaged");
    for (ScrubReport.Damage damage : report.damaged()) {
      damaged
          .addObject()
          .put("path", "/" + damage.name().account() + damage.name().inAccount())
          .put("problem", damage.problem());
    }
    report.next().ifPresent(next -> json.put("next", next));
    return json;
  }
}
