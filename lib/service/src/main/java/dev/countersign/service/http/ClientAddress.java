package dev.countersign.service.http;

import io.netty.util.NetUtil;
import io.vertx.core.http.HttpServerRequest;
import java.util.HexFormat;

/** The address that limits are counted against. */
public final class ClientAddress {
  private static final int IPV6_NETWORK_BYTES = 8;

  private ClientAddress() {}

  public static String of(HttpServerRequest request) {
    return bucket(request.remoteAddress().hostAddress());
  }

  /** An IPv6 client commonly holds a whole /64, so that counts as one address. */
  static String bucket(String address) {
    byte[] bytes = NetUtil.createByteArrayFromIpAddressString(address);
    return bytes == null || bytes.length < IPV6_NETWORK_BYTES
        ? address
        : HexFormat.of().formatHex(bytes, 0, IPV6_NETWORK_BYTES) + "/64";
  }
}
