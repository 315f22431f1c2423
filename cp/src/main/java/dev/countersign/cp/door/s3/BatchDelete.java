package dev.countersign.cp.door.s3;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Deletes;
import dev.countersign.cp.objects.Removals;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.Json;
import dev.countersign.service.problem.Refusal;
import dev.countersign.service.problem.Refusal.Forbidden;
import dev.countersign.service.problem.Refusal.NotFound;
import dev.countersign.service.problem.Refusal.PreconditionFailed;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** {@code POST ?delete}: up to a thousand keys, each of which passes through access. */
record BatchDelete(S3Request request, Deletes deletes, Removals removals) {
  private static final int MAX_KEYS = 1000;

  Uni<?> run() {
    SupportedFeatures.only(request, "delete");
    if (request.payload().isPresigned()) {
      throw S3Error.ACCESS_DENIED.exception(
          "a batch delete cannot be presigned, as its holder would choose the keys");
    }
    return new S3Body(request, true).xml("Delete").call(this::deleteAll);
  }

  private Uni<?> deleteAll(Element body) {
    Map<Name, Precondition> keys = new LinkedHashMap<>();
    List<Removals.Target> versions = new ArrayList<>();
    for (Element object : objectsIn(body)) {
      Name name = request.name().withObject(object.text("Key"));
      String id = object.text("VersionId").strip();
      Precondition condition = DeleteConditions.of(object);
      if (!id.isEmpty()) {
        versions.add(new Removals.Target(name, VersionHeaders.checkedId(id), condition));
      } else if (!keys.computeIfAbsent(name, first -> condition).equals(condition)) {
        throw S3Error.INVALID_ARGUMENT.exception("a key is named twice, with different conditions");
      }
    }
    boolean quiet = body.text("Quiet").equals("true");
    Uni<List<Deletes.Outcome>> outcomes = carryOut(keys, versions.stream().distinct().toList());
    return S3Answers.sendPatiently(
        request.context(), "DeleteResult", outcomes.map(all -> result(all, keys, quiet)));
  }

  private Uni<List<Deletes.Outcome>> carryOut(
      Map<Name, Precondition> keys, List<Removals.Target> versions) {
    List<Name> names = List.copyOf(keys.keySet());
    boolean bypass = LockHeaders.bypassesGovernance(request);
    return deletes
        .permitOnlyWhereMet(request.caller(), names)
        .chain(permit -> deletes.deleteEach(permit, names, keys))
        .chain(
            deleted ->
                removals
                    .removeEach(request.caller(), versions, bypass)
                    .map(removed -> Stream.concat(deleted.stream(), removed.stream()).toList()));
  }

  private static List<Element> objectsIn(Element body) {
    List<Element> objects = body.all("Object");
    if (objects.isEmpty()
        || objects.size() > MAX_KEYS
        || objects.stream().anyMatch(object -> object.text("Key").isEmpty())) {
      throw S3Error.MALFORMED_XML.exception("a batch delete names from 1 to " + MAX_KEYS + " keys");
    }
    if (objects.stream()
        .flatMap(object -> object.children().stream())
        .anyMatch(part -> !part.name().matches("Key|VersionId|ETag|Size|LastModifiedTime"))) {
      throw S3Error.MALFORMED_XML.exception(
          "an Object holds only a Key, a VersionId, an ETag, a Size and a LastModifiedTime");
    }
    return objects;
  }

  private static ObjectNode result(
      List<Deletes.Outcome> outcomes, Map<Name, Precondition> keys, boolean quiet) {
    ObjectNode result = Json.object();
    ArrayNode deleted = result.putArray("Deleted");
    ArrayNode errors = result.putArray("Error");
    for (Deletes.Outcome outcome : outcomes) {
      // To S3, a key that was not there has been deleted, unless it had to have an ETag.
      boolean mustExist = keys.getOrDefault(outcome.name(), Precondition.NONE).requiresPresence();
      Optional<Refusal> refusal =
          outcome.refusal().filter(any -> mustExist || !(any instanceof NotFound));
      if (refusal.isPresent()) {
        errors.add(
            naming(outcome)
                .put("Code", S3Failures.errorOf(refusal.get()).code())
                .put("Message", reason(outcome, refusal.get())));
      } else if (!quiet) {
        ObjectNode entry = naming(outcome);
        outcome
            .markerId()
            .ifPresent(id -> entry.put("DeleteMarker", true).put("DeleteMarkerVersionId", id));
        deleted.add(entry);
      }
    }
    return result;
  }

  private static ObjectNode naming(Deletes.Outcome outcome) {
    ObjectNode entry = Json.object().put("Key", outcome.name().object());
    outcome.versionId().ifPresent(id -> entry.put("VersionId", id));
    return entry;
  }

  private static String reason(Deletes.Outcome outcome, Refusal refusal) {
    if (outcome.versionId().isPresent()
        || refusal instanceof PreconditionFailed
        || refusal instanceof NotFound) {
      return refusal.detail();
    }
    return refusal instanceof Forbidden
        ? "these credentials may not delete this key"
        : "the store refuses to delete this key";
  }
}
