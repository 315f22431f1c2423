package dev.countersign.acp.authn.local;

import dev.countersign.protocol.Base64Url;
import dev.countersign.protocol.Secrets;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.stream.LongStream;
import org.bouncycastle.crypto.digests.SHA1Digest;
import org.bouncycastle.crypto.macs.HMac;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.util.encoders.Base32;

/** One-time codes as authenticator apps make them (RFC 6238): SHA-1, 30 s and six digits. */
final class Totp {
  private static final int STEP_SECONDS = 30;
  private static final int SECRET_BYTES = 20;

  private Totp() {}

  static String newSecret() {
    return Base32.toBase32String(Base64Url.decode(Secrets.random(SECRET_BYTES)));
  }

  /** The step that the code belongs to, if that is the present one or next to it. */
  static OptionalLong stepOf(String secret, String code, Instant now) {
    long step = now.getEpochSecond() / STEP_SECONDS;
    return LongStream.rangeClosed(step - 1, step + 1)
        .filter(each -> Secrets.equal(code.replace(" ", ""), codeAt(secret, each)))
        .max();
  }

  private static String codeAt(String secret, long step) {
    HMac mac = new HMac(new SHA1Digest());
    mac.init(new KeyParameter(Base32.decode(secret)));
    mac.update(ByteBuffer.allocate(Long.BYTES).putLong(step).array(), 0, Long.BYTES);
    byte[] hash = new byte[mac.getMacSize()];
    mac.doFinal(hash, 0);
    int number = ByteBuffer.wrap(hash).getInt(hash[hash.length - 1] & 0xf) & Integer.MAX_VALUE;
    return String.format(Locale.ROOT, "%06d", number % 1_000_000);
  }
}
