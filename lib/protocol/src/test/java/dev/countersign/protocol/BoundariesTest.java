package dev.countersign.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import org.bouncycastle.crypto.params.RSAKeyParameters;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The last input that the grant check accepts, and the first that it refuses. */
class BoundariesTest {
  private static final SigningKey ACP = SigningKey.generate(Algorithm.EDDSA);
  private static final M2 MESSAGE =
      new M2("token_1", 7, 60, "https://acp.example/p", ACP.verifyingKey());

  @ParameterizedTest
  @ValueSource(longs = {3, 0xFFFF_FFFFL})
  void theLeastAndTheGreatestRsaExponentAreAccepted(long exponent) {
    assertThat(rsaKey(2048, exponent).algorithm()).isEqualTo(Algorithm.RS256);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 0x1_0000_0001L})
  void anRsaExponentBeyondThemIsRefused(long exponent) {
    assertThatThrownBy(() -> rsaKey(2048, exponent))
        .hasMessageContaining("an RSA exponent must be");
  }

  @Test
  void anRsaKeyMayHave8192Bits() {
    assertThat(rsaKey(8192, 65_537).algorithm()).isEqualTo(Algorithm.RS256);
    assertThatThrownBy(() -> rsaKey(8193, 65_537)).hasMessageContaining("not 8193");
  }

  @Test
  void aJwsMayHave16KiB() throws VerificationException {
    String longest = "e30." + "A".repeat(16 * 1024 - 5) + ".";

    assertThat(Jws.parse(longest).payload()).isNotEmpty();
    assertThatThrownBy(() -> Jws.parse(longest.replace("e30", "eyB9")))
        .hasMessageContaining("at most 16 KiB");
  }

  @Test
  void aThumbprintHas43Characters() {
    String thumbprint = ACP.verifyingKey().thumbprint();

    assertThat(VerifyingKey.checkThumbprint(thumbprint)).isEqualTo(thumbprint);
    assertThatThrownBy(() -> VerifyingKey.checkThumbprint(thumbprint + "A"))
        .isInstanceOf(InvalidInputException.class);
  }

  @Test
  void aGrantStillHoldsAfterTravellingAsMessages4And5() throws VerificationException {
    Grant grant = Grant.fromJson(JsonInput.of(MESSAGE.signWith(ACP).toJson()));

    assertThat(grant.verify(List.of(ACP.verifyingKey())).m2()).isEqualTo(MESSAGE);
    assertThat(grant.toHeaders())
        .isEqualTo(
            Map.of(
                Wire.LEVEL_HEADER,
                "7",
                Wire.LIFETIME_HEADER,
                "60",
                Wire.SIGNATURE_HEADER,
                grant.signature()));
  }

  /** Only the sizes matter here, so BouncyCastle is told not to test the modulus. */
  private static VerifyingKey rsaKey(int bits, long exponent) {
    BigInteger modulus = BigInteger.ONE.setBit(bits - 1);
    return new VerifyingKey(
        new RSAKeyParameters(false, modulus, BigInteger.valueOf(exponent), true));
  }
}
