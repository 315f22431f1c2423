package dev.countersign.cp.store.s3;

import dev.countersign.cp.store.Md5;
import dev.countersign.service.outbound.Call;
import dev.countersign.service.outbound.Payload;
import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.OptionalLong;

/**
 * The body of one PUT.
 *
 * @param md5 in Base64, and empty for bytes that are passed on as they come
 */
record PartBody(Payload payload, String md5) {
  private static final int SLICE_BYTES = 64 * 1024;

  static PartBody inHand(Buffer bytes) {
    MessageDigest digest = Md5.start();
    List<Buffer> slices = new ArrayList<>();
    for (int at = 0; at < bytes.length(); at += SLICE_BYTES) {
      Buffer slice = bytes.slice(at, Math.min(at + SLICE_BYTES, bytes.length()));
      digest.update(slice.getBytes());
      slices.add(slice);
    }
    return new PartBody(Payload.of(slices), Base64.getEncoder().encodeToString(digest.digest()));
  }

  static PartBody streamed(Multi<Buffer> bytes, long length) {
    return new PartBody(Payload.once(bytes, OptionalLong.of(length)), "");
  }

  long length() {
    return payload.length().orElseThrow();
  }

  Call sentBy(Call call) {
    return (md5.isEmpty() ? call : call.with("Content-MD5", md5)).sending(payload);
  }
}
