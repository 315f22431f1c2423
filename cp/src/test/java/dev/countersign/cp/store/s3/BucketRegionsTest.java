package dev.countersign.cp.store.s3;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.name.Name;
import dev.countersign.service.outbound.Reply;
import io.smallrye.mutiny.Multi;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import java.net.URI;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BucketRegionsTest {
  private static final Name FAR = Name.parse("a/far/o");

  @ParameterizedTest
  @CsvSource({
    "s3.amazonaws.com,s3.eu-west-1.amazonaws.com",
    "s3.us-east-1.amazonaws.com,s3.eu-west-1.amazonaws.com",
    "s3-fips.dualstack.us-east-1.amazonaws.com,s3-fips.dualstack.eu-west-1.amazonaws.com",
    "s3.us-east-1.store.example:8443,s3.eu-west-1.store.example:8443",
    "s3.us-east-1.example,s3.us-east-1.example",
    "store.example,store.example"
  })
  void onlyTheRegionInTheEndpointChanges(String ours, String theirs) {
    BucketRegions regions = new BucketRegions(URI.create("https://" + ours), "us-east-1");

    assertThat(regions.learn(FAR, "us-east-1", redirect("eu-west-1"))).isTrue();
    assertThat(regions.endpoint(FAR)).hasAuthority(theirs);
    assertThat(regions.endpoint(Name.parse("a/near/o"))).hasAuthority(ours);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "us-east-1", "other.example/", "x@y", "$0"})
  void whatIsNoOtherRegionIsNotFollowed(String region) {
    BucketRegions regions =
        new BucketRegions(URI.create("https://s3.us-east-1.store.example"), "us-east-1");

    assertThat(regions.learn(FAR, "us-east-1", redirect(region))).isFalse();
    assertThat(regions.of(FAR)).isEqualTo("us-east-1");
  }

  private static Reply redirect(String region) {
    MultiMap headers = MultiMap.caseInsensitiveMultiMap().set("x-amz-bucket-region", region);
    return new Reply(301, headers, Buffer.buffer(), Multi.createFrom().empty(), () -> {});
  }
}
