package dev.countersign.acp.policy;

import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.protocol.Base64Url;
import dev.countersign.protocol.Secrets;
import jakarta.inject.Singleton;
import java.util.HexFormat;
import java.util.regex.Pattern;

/** URI_acp: the ACP's origin and a random id, which shows nothing of the policy. */
@Singleton
public class PolicyUris {
  private static final int ID_BYTES = 16;
  private static final Pattern ID = Pattern.compile("[0-9a-f]{" + 2 * ID_BYTES + "}");

  private final String prefix;

  PolicyUris(AcpSettings settings) {
    prefix = settings.policyPrefix();
  }

  public String of(String id) {
    return prefix + id;
  }

  static String newId() {
    return HexFormat.of().formatHex(Base64Url.decode(Secrets.random(ID_BYTES)));
  }

  public static boolean isId(String text) {
    return ID.matcher(text).matches();
  }
}
