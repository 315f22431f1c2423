package dev.countersign.cp.door.s3;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.name.Name;
import dev.countersign.protocol.Json;
import java.util.List;

/** To S3's clients, the account owns all that it holds, and its name is the owner's id. */
public final class Owner {
  public static final String FULL_CONTROL = "x-amz-grant-full-control";

  private static final List<String> EXPECTATIONS =
      List.of("x-amz-expected-bucket-owner", "x-amz-source-expected-bucket-owner");

  private Owner() {}

  public static ObjectNode of(Name name) {
    return Json.object().put("ID", name.account()).put("DisplayName", name.account());
  }

  /** Refuses a request that expects another owner, or gives anybody else full control. */
  static void checkHeaders(S3Request request) {
    String account = request.name().account();
    for (String header : EXPECTATIONS) {
      if (!request.header(header).orElse(account).equals(account)) {
        throw S3Error.ACCESS_DENIED.exception(
            "%s must be the name of the account, which is %s".formatted(header, account));
      }
    }
    for (String grantees : request.headers().getAll(FULL_CONTROL)) {
      if (!grantees.replace("\"", "").strip().equals("id=" + account)) {
        throw S3Error.NOT_IMPLEMENTED.exception(
            FULL_CONTROL + " can name only the account: " + SupportedFeatures.USE_GUARDS);
      }
    }
  }
}
