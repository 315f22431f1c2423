package dev.countersign.cp.door.s3;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.cp.door.Uploads;
import dev.countersign.cp.door.s3.forms.Form;
import dev.countersign.cp.door.s3.forms.FormReader;
import dev.countersign.cp.door.s3.forms.PostPolicy;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.events.EventType;
import dev.countersign.cp.settings.CpSettings;
import dev.countersign.cp.store.Upload;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.http.JsonBody;
import dev.countersign.service.http.Query;
import dev.countersign.service.http.RequestBody;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.concurrent.atomic.AtomicLong;

/**
 * PostObject: an upload from an HTML form. Once its policy holds, it is a PutObject by whoever
 * signed the policy. Until then, only the fields before the file are read.
 */
@Singleton
class FormUploads {
  /** For the fields on both sides of the file. */
  private static final long MAX_BODY_BYTES =
      Upload.MAX_BYTES + 2L * FormReader.MAX_BYTES_BEFORE_FILE;

  private final S3Keys keys;
  private final CrossOrigin crossOrigin;
  private final KeyUploads uploads;
  private final InstantSource clock;

  /** That of the CP's URL, since a proxy in front may have ended TLS. */
  private final String scheme;

  FormUploads(
      S3Keys keys,
      CrossOrigin crossOrigin,
      KeyUploads uploads,
      InstantSource clock,
      CpSettings settings) {
    this.keys = keys;
    this.crossOrigin = crossOrigin;
    this.uploads = uploads;
    this.clock = clock;
    this.scheme = settings.origins().get(0).startsWith("https:") ? "https://" : "http://";
  }

  static boolean isForm(HttpServerRequest request) {
    return request.method().equals(HttpMethod.POST)
        && contentType(request)
            .regionMatches(true, 0, FormReader.MEDIA_TYPE, 0, FormReader.MEDIA_TYPE.length());
  }

  Uni<?> upload(RoutingContext context, S3Address address) {
    FormReader reader = new FormReader(contentType(context.request()));
    return JsonBody.inTime(RequestBody.readWhile(context.request(), reader::readFields))
        .chain(() -> new Post(context, address, reader).run());
  }

  private static String contentType(HttpServerRequest request) {
    return requireNonNullElse(request.getHeader("Content-Type"), "");
  }

  /** One form, whose fields have arrived. */
  private final class Post {
    private final RoutingContext context;
    private final S3Address address;
    private final FormReader reader;
    private final Form form;

    Post(RoutingContext context, S3Address address, FormReader reader) {
      this.context = context;
      this.address = address;
      this.reader = reader;
      this.form = reader.form();
    }

    Uni<?> run() {
      FormSignature claim = FormSignature.read(form);
      return keys.open(claim.accessKeyId(), claim.sessionToken())
          .call(key -> crossOrigin.expose(context, () -> Uni.createFrom().item(bucket(key))))
          .chain(key -> authenticate(claim, key))
          .chain(
              request ->
                  uploads
                      .store(request, EventType.POST)
                      .invoke(() -> FormAnswers.send(request, form, bucketUrl())));
    }

    private Uni<S3Request> authenticate(FormSignature claim, S3Keys.Key key) {
      claim.verify(key.secret());
      address.requireAccountOf(key.account());
      PostPolicy policy = parse(claim.policy());
      Name name = bucket(key).withObject(form.required("key"));
      policy.check(form, name.container(), clock.instant());
      MultiMap headers = FormHeaders.of(form);
      SupportedFeatures.checkHeaders(headers);
      S3Payload payload = S3Payload.ofForm(file(policy));
      return keys.identify(context, key)
          .map(caller -> new S3Request(context, name, Query.parse(""), headers, payload, caller));
    }

    private Name bucket(S3Keys.Key key) {
      Name name = address.name(key.account());
      if (!name.isContainer()) {
        throw S3Error.METHOD_NOT_ALLOWED.exception("a form is sent to its bucket's URL");
      }
      return name;
    }

    private String bucketUrl() {
      return scheme + context.request().getHeader("Host") + address.path().replaceFirst("/$", "");
    }

    private Multi<Buffer> file(PostPolicy policy) {
      // The empty chunk draws out the start of the file, which came with the fields.
      Multi<Buffer> chunks =
          Multi.createBy()
              .concatenating()
              .streams(
                  Multi.createFrom().item(Buffer.buffer()),
                  RequestBody.stream(context.request(), MAX_BODY_BYTES));
      long maxBytes = Math.min(policy.maxBytes(), Upload.MAX_BYTES);
      AtomicLong size = new AtomicLong();
      return Uploads.checked(
          chunks.map(reader::readFile),
          chunk -> {
            if (size.addAndGet(chunk.length()) > maxBytes) {
              throw S3Error.ENTITY_TOO_LARGE.exception(
                  "the file may have at most " + maxBytes + " bytes");
            }
          },
          () -> {
            reader.checkComplete();
            if (size.get() < policy.minBytes()) {
              throw S3Error.ENTITY_TOO_SMALL.exception(
                  "the file must have at least " + policy.minBytes() + " bytes");
            }
          });
    }

    private static PostPolicy parse(String policy) {
      try {
        return PostPolicy.parse(policy);
      } catch (InvalidInputException e) {
        throw S3Error.INVALID_POLICY_DOCUMENT.exception(String.valueOf(e.getMessage()));
      }
    }
  }
}
