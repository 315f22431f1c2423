package dev.countersign.cp.door.browser;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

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
import dev.countersign.cp.store.Precondition;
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
import java.time.Instant;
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

  /**
   * What a file's page shows of it.
   *
   * @param text the start of a text file, and empty for any other
   */
  record Preview(long bytes, Instant modified, String type, String text) {
    public boolean isImage() {
      return IMAGE.matcher(type).matches();
    }

    public boolean isCut() {
      return bytes > MAX_SHOWN_BYTES;
    }
  }

  private final Access access;
  private final WholeObjects wholeObjects;
  private final Writes writes;

  FilePages(Access access, WholeObjects wholeObjects, Writes writes) {
    this.access = access;
    this.wholeObjects = wholeObjects;
    this.writes = writes;
  }

  Uni<View> show(BrowserRequest request) {
    return open(request, FilePages::preview).chain(preview -> page(request, preview));
  }

  private static Uni<Preview> preview(Content content) {
    ObjectInfo object = content.stored();
    return startOfText(content)
        .map(
            text ->
                new Preview(
                    content.size(), object.modified(), object.attributes().contentType(), text));
  }

  private static Uni<String> startOfText(Content content) {
    ObjectInfo object = content.stored();
    if (!TEXT.matcher(object.attributes().contentType()).matches()
        || object.attributes().headers().containsKey("content-encoding")) {
      return Uni.createFrom().item("");
    }
    return content
        .read(List.of(ByteRange.all(Math.min(content.size(), MAX_SHOWN_BYTES))))
        .collect()
        .in(Buffer::buffer, Buffer::appendBuffer)
        .map(start -> start.toString(UTF_8));
  }

  private Uni<View> page(BrowserRequest request, Preview preview) {
    return access
        .permitWhereMet(request.caller(), Actions.needsOf(request.name()))
        .map(permit -> Actions.of(permit, request.name()))
        .map(actions -> Templates.file(request.item(), preview, actions, request.isOwner()))
        .map(request.exchange()::page);
  }

  /** Sends the bytes. A cookie is enough to get them, so no other site may embed them. */
  Uni<Void> send(BrowserRequest request) {
    String disposition =
        (request.exchange().query().has("raw") ? "inline" : "attachment")
            + "; filename*=UTF-8''"
            + PercentCoding.encode(Invisibles.replaced(request.name().last(), any -> "_"));
    return open(
        request,
        content ->
            Downloads.answer(
                request.exchange().routing(),
                content,
                Downloads.withStandardHeaders(Downloads.headers(content), content)
                    .set("Content-Disposition", disposition)
                    .set("Cache-Control", "private, no-cache")
                    .set("Cross-Origin-Resource-Policy", "same-origin")
                    .set("Referrer-Policy", "no-referrer")));
  }

  Uni<?> upload(BrowserRequest request) {
    HttpServerRequest http = request.exchange().routing().request();
    request.exchange().requireOwnPage(requireNonNullElse(http.getHeader("Countersign-CSRF"), ""));
    AttributeChanges changes =
        AttributeChanges.of(
            Optional.ofNullable(http.getHeader("Content-Type"))
                .map(type -> MetadataHeaders.text("Content-Type", type)),
            Map.of());
    return access
        .require(request.caller(), Operation.WRITE, fileOf(request))
        .chain(
            permit ->
                writes.put(
                    permit,
                    request.name(),
                    new Upload(
                        changes.forNew(request.name()),
                        RequestBody.stream(http, Upload.MAX_BYTES),
                        Uploads.length(http),
                        Optional.empty(),
                        Precondition.absentIf("*".equals(http.getHeader("If-None-Match"))))))
        .invoke(() -> http.response().setStatusCode(201).end());
  }

  private <T> Uni<T> open(BrowserRequest request, Function<Content, Uni<T>> use) {
    return wholeObjects
        .read(request.caller(), fileOf(request), use)
        .onFailure(NoSuchObject.class)
        .transform(
            any ->
                new NotFound(
                    "there is no such file; it may have been renamed or deleted, and a folder's link ends in a slash"));
  }

  private static Name fileOf(BrowserRequest request) {
    if (request.name().isFolder()) {
      throw new InvalidInputException("this is a folder, and not a file");
    }
    return request.name();
  }
}
