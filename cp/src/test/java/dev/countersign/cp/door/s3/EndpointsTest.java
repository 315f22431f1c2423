package dev.countersign.cp.door.s3;

import static dev.countersign.cp.door.s3.S3Fixtures.code;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.testing.Beans;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EndpointsTest {
  private static final Endpoints ENDPOINTS =
      under("S3.example, acme.s3.example=acme, {account}.tenants.example, cp.example");

  @ParameterizedTest
  @CsvSource({
    "cp.example, /s3/a/b/k%20/x, a/b/k /x",
    "CP.example:8443, /b/k, own/b/k",
    "cp.example, /s3/a, a",
    "127.0.0.1:8443, /b/k, own/b/k",
    "[::1]:8443, /b/k, own/b/k",
    "countersign, /b/k, own/b/k",
    "cp.storage.svc.cluster.local, /b/k, own/b/k",
    "alias.internal.example, /s3/a/b/k, a/b/k",
    "s3.example, /b/k, own/b/k",
    "s3.example, /s3/a/b, a/b",
    "b.s3.example:443, /, own/b",
    "my.b.s3.example., /s3/a/k, own/my.b/s3/a/k",
    "b.cp.example, //k, own/b//k",
    "acme.s3.example, /s3/a/k, acme/s3/a/k",
    "b.acme.s3.example, /k, acme/b/k",
    "a.tenants.example, /b/k, a/b/k",
    "my.b.a.tenants.example, /k, a/my.b/k"
  })
  void aHostAndAPathNameOneThing(String host, String path, String expected) {
    assertThat(ENDPOINTS.addressOf(host, path).name("own")).isEqualTo(Name.parse(expected));
  }

  @ParameterizedTest
  @ValueSource(strings = {"b.cp.example", "my.b.CP.example:8443", "b/k.s3.example"})
  void aHostThatStartsWithABucketIsNeverReadInPathStyle(String host) {
    Endpoints endpoints = under("s3.example");

    assertThat(code(() -> endpoints.addressOf(host, "/k"))).isEqualTo("InvalidRequest");
    assertThat(code(() -> endpoints.addressOf(host, "/s3/a/k"))).isEqualTo("InvalidRequest");
  }

  @Test
  void theCpsOwnHostKeepsItsOtherRoutes() {
    assertThat(ENDPOINTS.isOnlyForS3("b.cp.example")).isTrue();
    assertThat(ENDPOINTS.isOnlyForS3("cp.example")).isFalse();
    assertThat(under("example").isOnlyForS3("cp.example")).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "https://s3.example",
        "*.s3.example",
        "s3.example:1",
        "s3.example=",
        "{account}.s=a",
        "s,s=a"
      })
  void aWrongDomainStopsTheStart(String domains) {
    assertThatThrownBy(() -> under(domains)).hasMessageStartingWith("COUNTERSIGN_S3_DOMAINS");
  }

  private static Endpoints under(String domains) {
    return new Endpoints(
        Beans.settings(Map.of("COUNTERSIGN_DATA_DIR", "data", "COUNTERSIGN_S3_DOMAINS", domains)));
  }
}
