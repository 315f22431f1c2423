package dev.countersign.client;

import static java.util.Objects.requireNonNull;

import dev.countersign.client.CountersignException.Kind;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.protocol.Wire;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;

/** Containers and objects, at any CP. Each call does the handshake if it needs one. */
public final class Storage {
  /** Hashing more than this takes long enough that a refusal should come first. */
  private static final long SLOW_TO_HASH_BYTES = 64 << 20;

  private final CountersignClient client;

  Storage(CountersignClient client) {
    this.client = client;
  }

  /**
   * Lists an account's containers, or the names in a container that start with the location's name.
   * Unless it is recursive, the names that go on past a slash are folded into one folder each.
   */
  public void list(Location scope, boolean recursive, Visitor<Entry> visitor) throws IOException {
    Listing listing = new Listing(scope, recursive);
    List<Entry> page;
    do {
      try (Response answer = client.send(listing.nextRequest(Listing.PAGE_SIZE))) {
        page = answer.status() == 204 ? List.of() : answer.json(listing::read);
      }
      for (Entry entry : page) {
        visitor.visit(entry);
      }
    } while (page.size() == Listing.PAGE_SIZE);
  }

  /** Whether {@link #list} would find anything. */
  public boolean holdsAny(Location scope) throws IOException {
    Listing listing = new Listing(scope, true);
    try (Response answer = client.send(listing.nextRequest(1))) {
      return answer.status() != 204 && !answer.json(listing::read).isEmpty();
    }
  }

  /** Describes an object without fetching it. */
  public Entry stat(Location object) throws IOException {
    try (Response answer = client.send(onObject("HEAD", object)).orThrow()) {
      return new Entry(
          Entry.Type.OBJECT,
          object,
          answer.number("Content-Length").orElse(0),
          answer.header("ETag").replace("\"", ""),
          answer.header("Content-Type"),
          Times.ofHeader(answer.header("Last-Modified")));
    }
  }

  /** Streams an object and returns its size. Damage shows only after the last byte is written. */
  public long get(Location object, OutputStream target, Progress progress) throws IOException {
    return download(onObject("GET", object), target, progress);
  }

  /** Downloads an object and returns its size. After any failure the file is as it was. */
  public long get(Location object, Path file, Progress progress) throws IOException {
    return download(onObject("GET", object), file, progress);
  }

  long download(Request request, OutputStream target, Progress progress) throws IOException {
    try (Response answer = client.send(request).orThrow()) {
      if (answer.status() != 200) {
        throw answer.malformed("it is a " + answer.status() + ", not the whole object");
      }
      long length = answer.number("Content-Length").orElse(Body.UNKNOWN_LENGTH);
      HashingInputStream content = new HashingInputStream(answer.body(), length, progress);
      content.copyTo(target);
      // A large object's ETag is a hash of its segments' ETags.
      if (!answer.header("X-Static-Large-Object").equalsIgnoreCase("true")
          && answer.header("X-Object-Manifest").isEmpty()
          && answer.header(Wire.UNHASHED_HEADER).isEmpty()) {
        content.check(answer.header("ETag"));
      }
      return content.count();
    }
  }

  long download(Request request, Path file, Progress progress) throws IOException {
    try (PartialFile partial = new PartialFile(file)) {
      long size = download(request, partial.open(), progress);
      partial.commit();
      return size;
    }
  }

  public long put(Location object, Body content) throws IOException {
    return put(object, content, Map.of(), Progress.NONE);
  }

  /**
   * Uploads an object, with headers such as {@code Content-Type}, and returns its size. Repeatable
   * content is hashed first, so that the CP refuses a damaged upload and keeps the old object.
   */
  public long put(Location object, Body content, Map<String, String> headers, Progress progress)
      throws IOException {
    AtomicReference<HashingInputStream> sent = new AtomicReference<>();
    Body metered =
        content.through(
            stream -> {
              HashingInputStream meter = new HashingInputStream(stream, content.length(), progress);
              sent.set(meter);
              return meter;
            });
    Request request = new Request("PUT", onObject("PUT", object).url(), headers, metered);
    if (content.isRepeatable()) {
      if (content.length() > SLOW_TO_HASH_BYTES) {
        client.cp(object.cp()).authorize(object, Set.of(Operation.WRITE));
      }
      request = request.withHeader("ETag", md5(content));
    }
    try (Response answer = client.send(request)) {
      if (answer.status() == 422) {
        throw answer.failure(Kind.CORRUPT);
      }
      HashingInputStream meter = requireNonNull(sent.get());
      meter.check(answer.orThrow().header("ETag"));
      return meter.count();
    }
  }

  /** Copies within one CP, which moves the bytes itself. */
  public void copy(Location source, Location destination) throws IOException {
    relocate(onObject("COPY", source), source, destination);
  }

  public void move(Location source, Location destination) throws IOException {
    relocate(onObject("MOVE", source), source, destination);
  }

  /** Deletes an object, or a container that is empty. */
  public void delete(Location location) throws IOException {
    if (location.container().isEmpty()) {
      throw new InvalidInputException(
          "an account cannot be deleted; name a container or an object");
    }
    client.send(Request.of("DELETE", location.url())).orThrow().close();
  }

  /** Makes a container, and returns false if it was there already. */
  public boolean makeContainer(Location container) throws IOException {
    try (Response answer =
        client.send(Request.of("PUT", requireContainer(container).url())).orThrow()) {
      return answer.status() == 201;
    }
  }

  void relocate(Request onSource, Location source, Location destination) throws IOException {
    if (!source.cp().equals(destination.cp())) {
      throw new InvalidInputException("the source and the destination must be at the same CP");
    }
    String path = "/" + requireObject(destination).container() + "/" + destination.name();
    Request request = onSource.withHeader("Destination", PercentCoding.encodePath(path));
    if (!destination.account().equals(source.account())) {
      request =
          request.withHeader("Destination-Account", PercentCoding.encode(destination.account()));
    }
    client.send(request).orThrow().close();
  }

  private static String md5(Body content) throws IOException {
    try (HashingInputStream meter =
        new HashingInputStream(content.open(), content.length(), Progress.NONE)) {
      meter.copyTo(OutputStream.nullOutputStream());
      return meter.md5();
    }
  }

  private static Request onObject(String method, Location object) {
    return Request.of(method, requireObject(object).url());
  }

  static Location requireContainer(Location location) {
    if (location.container().isEmpty() || !location.name().isEmpty()) {
      throw new InvalidInputException(location.path() + " is not of the form ACCOUNT/CONTAINER");
    }
    return location;
  }

  static Location requireObject(Location location) {
    if (location.name().isEmpty()) {
      throw new InvalidInputException(location.path() + " is not the name of an object");
    }
    return location;
  }
}
