package dev.countersign.cp.door.s3;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vertx.core.buffer.Buffer;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AwsChunksTest {
  private static final String BODY =
      "5\r\nhello\r\n1\r\n\n\r\n0\r\nx-amz-checksum-crc32:AAAA\r\n\r\n";

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 1000})
  void theContentIsTheSameHoweverTheBodyIsCut(int size) {
    AwsChunks chunks = new AwsChunks(Optional.empty());
    Buffer content = Buffer.buffer();
    for (int at = 0; at < BODY.length(); at += size) {
      content.appendBuffer(
          chunks.decode(Buffer.buffer(BODY.substring(at, Math.min(BODY.length(), at + size)))));
    }
    assertThat(content).hasToString("hello\n");
    assertThat(chunks.finish()).isEqualTo(Map.of("x-amz-checksum-crc32", "AAAA"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "5\r\nhel",
        "5\r\nhello\r\n",
        "2\r\nhello\r\n0\r\n\r\n",
        "-1\r\n",
        "fffffffffffffffff\r\n",
        "0\r\nno colon\r\n",
        "0\r\na:1\r\na:2\r\n",
        "0\r\n\r\nmore"
      })
  void aBrokenBodyIsRefused(String body) {
    AwsChunks chunks = new AwsChunks(Optional.empty());
    assertThatThrownBy(
            () -> {
              chunks.decode(Buffer.buffer(body));
              chunks.finish();
            })
        .isInstanceOf(S3Exception.class)
        .hasMessageContaining("malformed");
  }
}
