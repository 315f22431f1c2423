package dev.countersign.cp.door.browser;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.access.Access;
import dev.countersign.cp.door.Downloads;
import dev.countersign.cp.door.MetadataHeaders;
import dev.countersign.cp.door.Uploads;
import dev.countersign.cp.door.WholeObjects;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.AttributeChanges;
import dev.countersign.cp.objects.Content;
import dev.countersign.cp.objects.Writes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.StoreFailure.NoSuchObject;
import dev.countersign.cp.store.Upload;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Invisibles;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.http.RequestBody;
import dev.countersign.service.problem.Refusal.NotFound;
import dev.countersign.service.web.View;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;

/** A file's page, its bytes, and its upload. */
@Singleton
class FilePages {
  private static final int MAX_SHOWN_BYTES = 64 * 1024;
  private static final Pattern IMAGE =
      Pattern.compile("image/(png|jpeg|gif|webp|avif|svg\\+xml)\\b.*");
  private static final Pattern TEXT =
      Pattern.compile("(text/|application/(json|xml|x?-?yaml)\\b).*");

  private final Access access;
  private final WholeObjects wholeObjects;
  private final Writes writes;

  FilePages(Access access, WholeObjects wholeObjects, Writes writes) {
    this.access = access;
    this.wholeObjects = wholeObjects;
    this.writes = writes;
  }

  Uni<View> show(BrowserRequest place) {
    return open(
            place,
            content -> {
              ObjectInfo object = content.stored();
              String type = object.attributes().contentType();
              ObjectNode model =
                  place
                      .model()
                      .put("bytes", content.size())
                      .put("modified", object.modified().toString())
                      .put("type", type)
                      .put("isImage", IMAGE.matcher(type).matches());
              boolean isText =
                  TEXT.matcher(type).matches()
                      && !object.attributes().headers().containsKey("content-encoding");
              return !isText
                  ? Uni.createFrom().item(model)
                  : content
                      .read(List.of(ByteRange.all(Math.min(content.size(), MAX_SHOWN_BYTES))))
                      .collect()
                      .in(Buffer::buffer, Buffer::appendBuffer)
                      .map(
                          start ->
                              model
                                  .put("text", start.toString(UTF_8))
                                  .put("isCut", content.size() > MAX_SHOWN_BYTES));
            })
        .chain(
            model ->
                access
                    .permitWhereMet(place.caller(), BrowserRequest.needsOfActions(place.name()))
                    .map(
                        actions ->
                            place
                                .visit()
                                .page(
                                    "file",
                                    BrowserRequest.withActions(model, actions, place.name()))));
  }

  /** A cookie opens these bytes, so no other site may embed them. */
  Uni<Void> send(BrowserRequest place) {
    String disposition =
        (place.visit().query().has("raw") ? "inline" : "attachment")
            + "; filename*=UTF-8''"
            + PercentCoding.encode(Invisibles.replaced(place.name().last(), any -> "_"));
    return open(
        place,
        content ->
            Downloads.answer(
                place.visit().routing(),
                content,
                Downloads.withStandardHeaders(Downloads.headers(content), content)
                    .set("Content-Disposition", disposition)
                    .set("Cache-Control", "private, no-cache")
                    .set("Cross-Origin-Resource-Policy", "same-origin")
                    .set("Referrer-Policy", "no-referrer")));
  }

  Uni<?> upload(BrowserRequest place) {
    HttpServerRequest request = place.visit().routing().request();
    place.visit().requireOwnPage(requireNonNullElse(request.getHeader("Countersign-CSRF"), ""));
    AttributeChanges changes =
        AttributeChanges.of(
            Optional.ofNullable(request.getHeader("Content-Type"))
                .map(type -> MetadataHeaders.text("Content-Type", type)),
            Map.of());
    return access
        .require(place.caller(), Operation.WRITE, fileOf(place))
        .chain(
            permit ->
                writes.put(
                    permit,
                    place.name(),
                    new Upload(
                        changes.forNew(place.name()),
                        RequestBody.stream(request, Upload.MAX_BYTES),
                        Uploads.length(request),
                        Optional.empty(),
                        "*".equals(request.getHeader("If-None-Match")))))
        .invoke(() -> request.response().setStatusCode(201).end());
  }

  private <T> Uni<T> open(BrowserRequest place, Function<Content, Uni<T>> use) {
    return wholeObjects
        .read(place.caller(), fileOf(place), use)
        .onFailure(NoSuchObject.class)
        .transform(
            any ->
                new NotFound(
                    "there is no such file; it may have been renamed or deleted, and a folder's link ends in a slash"));
  }

  private static Name fileOf(BrowserRequest place) {
    if (place.name().isFolder()) {
      throw new InvalidInputException("this is a folder, and not a file");
    }
    return place.name();
  }
}
