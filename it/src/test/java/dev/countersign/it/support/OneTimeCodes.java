package dev.countersign.it.support;

import java.nio.ByteBuffer;
import java.time.Instant;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.util.encoders.Base32;

/** What an authenticator app shows (RFC 6238). */
public final class OneTimeCodes {
  private OneTimeCodes() {}

  public static long presentStep() {
    return Instant.now().getEpochSecond() / 30;
  }

  public static String code(String secret, long step) {
    byte[] hash =
        Testbed.unchecked(
            () -> {
              Mac mac = Mac.getInstance("HmacSHA1");
              mac.init(new SecretKeySpec(Base32.decode(secret), "HmacSHA1"));
              return mac.doFinal(ByteBuffer.allocate(8).putLong(step).array());
            });
    return "%06d"
        .formatted((ByteBuffer.wrap(hash).getInt(hash[19] & 15) & Integer.MAX_VALUE) % 1_000_000);
  }
}
