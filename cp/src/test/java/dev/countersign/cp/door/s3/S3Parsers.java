package dev.countersign.cp.door.s3;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.cp.door.s3.forms.FormReader;
import dev.countersign.cp.door.s3.forms.PostPolicy;
import dev.countersign.cp.fuzz.Parsers;
import dev.countersign.cp.fuzz.Parsers.Parser;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.service.http.Query;
import dev.countersign.service.problem.Refusal.MalformedName;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The S3 door's parsers, for fuzzing. */
public final class S3Parsers {
  private static final String CREDENTIAL = "KEY/20300131/r/s3/aws4_request";

  public static final List<Parser> ALL =
      List.of(
          new Parser(
              "SigV4",
              S3Parsers::signature,
              List.of(
                  "AWS4-HMAC-SHA256 Credential="
                      + CREDENTIAL
                      + ", SignedHeaders=host;x-amz-content-sha256;x-amz-date, Signature=00\n20300131T120000Z\nlist-type=2&prefix=%C3%A9\n/s3/a/b",
                  "\n\nX-Amz-Algorithm=AWS4-HMAC-SHA256&X-Amz-Credential="
                      + CREDENTIAL
                      + "&X-Amz-Date=20300131T120000Z&X-Amz-Expires=60&X-Amz-SignedHeaders=host;x-amz-date&X-Amz-Signature=00\n/b/k")),
          new Parser(
              "SigV2",
              S3Parsers::signature,
              List.of(
                  "AWS KEY:AAAA\nThu, 31 Jan 2030 12:00:00 GMT\nuploads&prefix=%C3%A9\n/b/",
                  "\n\nAWSAccessKeyId=KEY&Expires=1900000000&Signature=AAAA&x-amz-meta-a=b&content-type=a/b\n/b/k")),
          new Parser(
              "upload form",
              S3Parsers::form,
              List.of(
                  """
                  --b\r
                  Content-Disposition: form-data; name=key\r
                  \r
                  ${filename}\r
                  --b\r
                  Content-Disposition: form-data; name="file"; filename="f"\r
                  \r
                  x\r
                  --b--\r
                  """)),
          new Parser(
              "a form's policy",
              text ->
                  PostPolicy.parse(Base64.getEncoder().encodeToString(text.getBytes(ISO_8859_1))),
              List.of(
                  """
                  {"expiration": "2030-01-31T12:00:00Z", "conditions": [{"bucket": "b"},
                    ["starts-with", "$key", "k"], ["content-length-range", 0, 9]]}""")),
          new Parser(
              "aws-chunked",
              S3Parsers::chunks,
              List.of(
                  "5\r\nhello\r\n1;chunk-signature="
                      + "0".repeat(64)
                      + "\r\n\n\r\n0\r\nx-amz-checksum-crc32:AAAA\r\n\r\n")));

  private S3Parsers() {}

  /** No input holds a right signature, so none may pass. */
  private static void signature(String text) {
    String[] lines = (text + "\n\n\n").split("\n", -1);
    MultiMap headers =
        Parsers.headers(
            Map.of(
                "Authorization",
                lines[0],
                "x-amz-date",
                lines[1],
                "Host",
                "cp",
                Signatures.CONTENT_HASH,
                Signatures.UNSIGNED));
    Query query = Query.parse(lines[2]);
    UnverifiedSignature claim =
        UnverifiedSignature.read(headers, query).orElseThrow(UnverifiedSignature::expired);
    claim.checkTime(Instant.parse("2030-01-31T12:00:00Z"));
    S3Address address = new S3Address(Optional.empty(), lines[3], lines[3]);
    assertThatThrownBy(
            () -> claim.verify(new SentRequest("GET", address, query, headers), "secret", "a"))
        .isInstanceOfAny(S3Exception.class, MalformedName.class, InvalidInputException.class);
  }

  private static void form(String text) {
    FormReader reader = new FormReader(FormReader.MEDIA_TYPE + "; boundary=b");
    reader.readFields(Buffer.buffer(text.getBytes(ISO_8859_1)));
    FormHeaders.of(reader.form());
    reader.checkComplete();
  }

  private static void chunks(String text) {
    byte[] body = text.getBytes(ISO_8859_1);
    AwsChunks whole = new AwsChunks(Optional.empty());
    Buffer content = whole.decode(Buffer.buffer(body));
    Map<String, String> trailers = whole.finish();
    AwsChunks bytewise = new AwsChunks(Optional.empty());
    Buffer gathered = Buffer.buffer();
    for (byte each : body) {
      gathered.appendBuffer(bytewise.decode(Buffer.buffer().appendByte(each)));
    }
    assertThat(List.of(gathered, bytewise.finish())).containsExactly(content, trailers);
  }
}
