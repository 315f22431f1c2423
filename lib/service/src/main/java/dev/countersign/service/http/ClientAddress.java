package dev.countersign.service.http;

import dev.countersign.service.settings.TrustedProxies;
import io.netty.util.NetUtil;
import io.vertx.core.http.HttpServerRequest;
import java.util.HexFormat;

/** Where a request comes from: its peer, or the client that a trusted proxy names. */
public final class ClientAddress {
  private static final String HEADER = "Countersign-Client-Address";
  private static final int IPV6_NETWORK_BYTES = 8;

  private ClientAddress() {}

  /** Overwrites whatever the client sent under this name. */
  static void establish(HttpServerRequest request, TrustedProxies proxies) {
    String peer = request.remoteAddress().hostAddress();
    request
        .headers()
        .set(HEADER, proxies.clientBehind(peer, request.headers().getAll("X-Forwarded-For")));
  }

  public static String exact(HttpServerRequest request) {
    return request.getHeader(HEADER);
  }

  /** What limits are counted against. */
  public static String of(HttpServerRequest request) {
    return bucket(exact(request));
  }

  /** An IPv6 client commonly holds a whole /64, so that counts as one address. */
  public static String bucket(String address) {
    byte[] bytes = NetUtil.createByteArrayFromIpAddressString(address);
    return bytes == null || bytes.length < IPV6_NETWORK_BYTES
        ? address
        : HexFormat.of().formatHex(bytes, 0, IPV6_NETWORK_BYTES) + "/64";
  }
}
