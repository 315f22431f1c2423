package dev.countersign.service.http;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ClientAddressTest {
  @Test
  void anIpv6NetworkCountsAsOneAddress() {
    assertThat(ClientAddress.bucket("2001:db8:0:1:0:0:0:1"))
        .isEqualTo(ClientAddress.bucket("2001:db8:0:1:ffff:0:0:2"))
        .isNotEqualTo(ClientAddress.bucket("2001:db8:0:2:0:0:0:1"));
    assertThat(ClientAddress.bucket("192.0.2.1")).isNotEqualTo(ClientAddress.bucket("192.0.2.2"));
  }
}
