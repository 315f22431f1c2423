package dev.countersign.service.password;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.protocol.Base64Url;
import dev.countersign.protocol.Secrets;
import java.security.MessageDigest;
import java.text.Normalizer;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.crypto.generators.Argon2BytesGenerator;
import org.bouncycastle.crypto.params.Argon2Parameters;

/** Argon2id hashes as PHC strings, which carry their own cost. These calls block. */
final class Argon2id {
  // OWASP's first recommended cost.
  private static final int MEMORY_KIB = 19 * 1024;
  private static final int ITERATIONS = 2;
  private static final int LANES = 1;
  private static final int SALT_BYTES = 16;
  private static final int HASH_BYTES = 32;

  private static final Pattern PHC =
      Pattern.compile("\\$argon2id\\$v=19\\$m=(\\d+),t=(\\d+),p=(\\d+)\\$([^$]+)\\$([^$]+)");

  /** A well-formed hash at today's cost that no password matches. */
  static final String DECOY = format(new byte[SALT_BYTES], new byte[HASH_BYTES]);

  private Argon2id() {}

  static String hash(String password) {
    byte[] salt = Base64Url.decode(Secrets.random(SALT_BYTES));
    return format(salt, derive(password, salt, MEMORY_KIB, ITERATIONS, LANES));
  }

  static boolean matches(String password, String stored) {
    Matcher phc = PHC.matcher(stored);
    if (!phc.matches()) {
      throw new IllegalStateException("a stored password hash is not an Argon2id PHC string");
    }
    Base64.Decoder base64 = Base64.getDecoder();
    byte[] actual =
        derive(
            password,
            base64.decode(phc.group(4)),
            Integer.parseInt(phc.group(1)),
            Integer.parseInt(phc.group(2)),
            Integer.parseInt(phc.group(3)));
    return MessageDigest.isEqual(actual, base64.decode(phc.group(5)));
  }

  private static byte[] derive(
      String password, byte[] salt, int memoryKib, int iterations, int lanes) {
    Argon2BytesGenerator generator = new Argon2BytesGenerator();
    generator.init(
        new Argon2Parameters.Builder(Argon2Parameters.ARGON2_id)
            .withVersion(Argon2Parameters.ARGON2_VERSION_13)
            .withMemoryAsKB(memoryKib)
            .withIterations(iterations)
            .withParallelism(lanes)
            .withSalt(salt)
            .build());
    byte[] hash = new byte[HASH_BYTES];
    // Keyboards differ in how they compose accents (RFC 8265 section 4.2).
    generator.generateBytes(
        Normalizer.normalize(password, Normalizer.Form.NFC).getBytes(UTF_8), hash);
    return hash;
  }

  private static String format(byte[] salt, byte[] hash) {
    Base64.Encoder base64 = Base64.getEncoder().withoutPadding();
    return "$argon2id$v=19$m="
        + MEMORY_KIB
        + ",t="
        + ITERATIONS
        + ",p="
        + LANES
        + "$"
        + base64.encodeToString(salt)
        + "$"
        + base64.encodeToString(hash);
  }
}
