package dev.countersign.service.settings;

import io.netty.util.NetUtil;
import java.util.List;

/** The networks whose {@code X-Forwarded-For} is believed. */
public final class TrustedProxies {
  private static final String SETTING = "COUNTERSIGN_TRUSTED_PROXIES";

  private final List<Network> networks;

  private TrustedProxies(List<Network> networks) {
    this.networks = networks;
  }

  public static TrustedProxies read(Environment env) {
    return new TrustedProxies(
        env.list(SETTING).stream()
            .map(text -> Environment.parse(SETTING, text, Network::parse))
            .toList());
  }

  public boolean trusts(String address) {
    return networks.stream().anyMatch(network -> network.contains(address));
  }

  /** Reads the list from its end, since all before the first untrusted hop may be made up. */
  public String clientBehind(String peer, List<String> forwardedFor) {
    if (networks.isEmpty()) {
      return peer;
    }
    String[] hops = String.join(",", forwardedFor).split(",", -1);
    String client = peer;
    for (int i = hops.length - 1; i >= 0 && trusts(client); i--) {
      // Some proxies add the client's port.
      String hop = hops[i].strip().replaceFirst("^(?:\\[(.*)]|([0-9.]+))(?::[0-9]+)?$", "$1$2");
      byte[] bytes = NetUtil.createByteArrayFromIpAddressString(hop);
      if (bytes == null) {
        break;
      }
      client = NetUtil.bytesToIpAddress(Network.unmapped(bytes));
    }
    return client;
  }
}
