package dev.countersign.cli.s3;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.Body;
import dev.countersign.client.Progress;
import dev.countersign.client.Request;
import dev.countersign.client.Response;
import dev.countersign.protocol.PercentCoding;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Streams one version from any S3 server to a CP, with its metadata and tags, and with its
 * protection if it is named by its id. An object that came in parts goes in the same parts, so that
 * it keeps its ETag and can be checked by it.
 */
public final class S3Transfer {
  private static final long MAX_PUT_BYTES = 5L << 30;
  private static final long RANGE_BYTES = 1L << 30;

  private final S3Object source;
  private final S3Head head;
  private final S3Object target;
  private final Progress progress;
  private long sent;

  public S3Transfer(S3Object source, S3Head head, S3Object target, Progress progress) {
    this.source = source;
    this.head = head;
    this.target = target;
    this.progress = progress;
  }

  public void run() throws IOException {
    List<Request> parts = ownParts();
    if (!parts.isEmpty()) {
      inParts(parts, head.usesKms() ? Optional.empty() : Optional.of(head.etag()));
    } else if (head.size() > MAX_PUT_BYTES) {
      inParts(ranges(), Optional.empty());
    } else {
      Request put = described(target.request("PUT", Map.of()));
      pass(
          source.request("GET", Map.of()),
          head.md5().map(md5 -> put.withHeader("Content-MD5", Md5.base64(md5))).orElse(put));
    }
  }

  /** None if the object has no parts, or its server cannot be asked for them. */
  private List<Request> ownParts() throws IOException {
    if (!head.etag().matches("\\p{XDigit}{32}-[1-9]\\d{0,4}")) {
      return List.of();
    }
    int count = Integer.parseInt(head.etag().substring(head.etag().indexOf('-') + 1));
    try (Response first = source.endpoint().send(source.request("HEAD", part(1)))) {
      return new S3Head(first.headers()).partCount().orElse(0L) != count
          ? List.of()
          : IntStream.rangeClosed(1, count).mapToObj(n -> source.request("GET", part(n))).toList();
    } catch (S3Exception refused) {
      return List.of();
    }
  }

  private List<Request> ranges() throws IOException {
    List<Request> reads = new ArrayList<>();
    for (long first = 0; first < head.size(); first += RANGE_BYTES) {
      String range = "bytes=%d-%d".formatted(first, first + RANGE_BYTES - 1);
      reads.add(source.request("GET", Map.of()).withHeader("Range", range));
    }
    return reads;
  }

  private void inParts(List<Request> reads, Optional<String> expectedEtag) throws IOException {
    S3Endpoint cp = target.endpoint();
    Request start = described(target.request("POST", Map.of("uploads", "")));
    String id = cp.fetch(start, "InitiateMultipartUploadResult").text("UploadId");
    S3Object upload = new S3Object(cp, target.path(), Map.of("uploadId", id));
    try {
      List<String> etags = new ArrayList<>();
      for (Request read : reads) {
        etags.add(pass(read, upload.request("PUT", part(etags.size() + 1))));
      }
      if (sent != head.size() || !expectedEtag.map(Md5.ofParts(etags)::equals).orElse(true)) {
        throw new Failure(ExitCode.CORRUPT, "its parts do not match the source's size and ETag");
      }
      Body list = Body.of(completion(etags).toXml().getBytes(UTF_8));
      cp.fetch(upload.request("POST", Map.of()).withBody(list), "CompleteMultipartUploadResult");
    } catch (IOException | RuntimeException e) {
      abort(upload, e);
      throw e;
    }
  }

  /** Sends what one request reads with the other, and gives the ETag that the CP has worked out. */
  private String pass(Request read, Request write) throws IOException {
    long total = head.size();
    // A version does not change, and SeaweedFS would hold the condition against the current one.
    Request same = source.isVersion() ? read : read.withHeader("If-Match", '"' + head.etag() + '"');
    try (Response from = source.endpoint().send(same)) {
      long length = new S3Head(from.headers()).size();
      long before = sent;
      Body body =
          Body.once(
              new MeteredStream(from.body(), count -> progress.update(before + count, total)),
              length);
      try (Response stored = target.endpoint().send(write.withBody(body))) {
        sent += length;
        return new S3Head(stored.headers()).etag();
      }
    }
  }

  private Request described(Request plain) throws IOException {
    String tags =
        source.tags().entrySet().stream()
            .map(
                tag ->
                    PercentCoding.encode(tag.getKey()) + "=" + PercentCoding.encode(tag.getValue()))
            .collect(Collectors.joining("&"));
    Request request = tags.isEmpty() ? plain : plain.withHeader("x-amz-tagging", tags);
    for (Map.Entry<String, String> header : head.forCopy(source.isVersion()).entrySet()) {
      request = request.withText(header.getKey(), header.getValue());
    }
    return request;
  }

  private static void abort(S3Object upload, Exception cause) {
    try {
      upload.delete();
    } catch (IOException e) {
      // The CP removes an abandoned upload by itself.
      cause.addSuppressed(e);
    }
  }

  private static XmlElement completion(List<String> etags) {
    List<XmlElement> parts = new ArrayList<>();
    for (String etag : etags) {
      XmlElement number = XmlElement.of("PartNumber", Integer.toString(parts.size() + 1));
      parts.add(XmlElement.of("Part", List.of(number, XmlElement.of("ETag", etag))));
    }
    return XmlElement.of("CompleteMultipartUpload", parts);
  }

  private static Map<String, String> part(int number) {
    return Map.of("partNumber", Integer.toString(number));
  }
}
