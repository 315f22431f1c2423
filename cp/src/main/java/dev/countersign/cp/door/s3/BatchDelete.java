package dev.countersign.cp.door.s3;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Deletes;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.Json;
import dev.countersign.service.problem.Refusal;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.problem.Refusal.NotFound;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;

/** {@code POST ?delete}: up to a thousand keys, each of which passes through access. */
record BatchDelete(S3Request request, Deletes deletes) {
  private static final int MAX_KEYS = 1000;

  Uni<?> run() {
    SupportedFeatures.only(request, "delete");
    if (request.claim().isPresigned()) {
      throw S3Error.ACCESS_DENIED.exception(
          "a batch delete cannot be presigned, as its holder would choose the keys");
    }
    return new S3Body(request, true).xml("Delete").call(this::deleteAll);
  }

  private Uni<?> deleteAll(Element body) {
    List<Name> names = namesIn(body);
    boolean quiet = body.text("Quiet").equals("true");
    return deletes
        .permitOnlyWhereMet(request.caller(), names)
        .call(permit -> answer(deletes.deleteEach(permit, names), quiet));
  }

  private Uni<?> answer(Uni<List<Deletes.Outcome>> deletion, boolean quiet) {
    return S3Answers.sendPatiently(
        request.context(), "DeleteResult", deletion.map(outcomes -> result(outcomes, quiet)));
  }

  private List<Name> namesIn(Element body) {
    List<Element> objects = body.all("Object");
    if (objects.isEmpty()
        || objects.size() > MAX_KEYS
        || objects.stream().anyMatch(object -> object.text("Key").isEmpty())) {
      throw S3Error.MALFORMED_XML.exception("a batch delete names from 1 to " + MAX_KEYS + " keys");
    }
    if (objects.stream()
        .flatMap(object -> object.children().stream())
        .anyMatch(
            part ->
                !part.name().equals("Key")
                    && !(part.name().equals("VersionId") && part.text().matches("null|")))) {
      throw S3Error.NOT_IMPLEMENTED.exception("a batch delete takes no versions and no conditions");
    }
    return objects.stream()
        .map(object -> request.name().withObject(object.text("Key")))
        .distinct()
        .toList();
  }

  private static ObjectNode result(List<Deletes.Outcome> outcomes, boolean quiet) {
    ObjectNode result = Json.object();
    ArrayNode deleted = result.putArray("Deleted");
    ArrayNode errors = result.putArray("Error");
    for (Deletes.Outcome outcome : outcomes) {
      String key = outcome.name().object();
      // To S3, a key that was not there has been deleted.
      Optional<Refusal> refusal = outcome.refusal().filter(any -> !(any instanceof NotFound));
      if (refusal.isPresent()) {
        errors
            .addObject()
            .put("Key", key)
            .put("Code", S3Failures.errorOf(refusal.get()).code())
            .put(
                "Message",
                refusal.get() instanceof Forbidden
                    ? "these credentials may not delete this key"
                    : "the store refuses to delete this key");
      } else if (!quiet) {
        deleted.addObject().put("Key", key);
      }
    }
    return result;
  }
}
