package dev.countersign.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Needs;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Stock S3 and WebDAV tools, for a consumer. */
@FullSuite
class OtherDoorsToolsIT extends StockClientTest {
  @BeforeEach
  void keepAwsLocal() {
    environment.putAll(
        Map.of(
            "AWS_EC2_METADATA_DISABLED",
            "true",
            "AWS_DEFAULT_REGION",
            "us-east-1",
            "AWS_PAGER",
            "",
            "S3",
            cp.url() + "/s3/" + account.name()));
  }

  @Test
  void awsGetsItsCredentialsFromTheCommand() throws IOException {
    shareAndLeave("", 3600);
    write("tree/in parts.bin", "0123456789".repeat(1_000_000));
    write(
        ".aws/config",
        "[default]\ncredential_process = "
            + String.join(" ", command("s3-credentials @/c --for read,list,write,delete").command())
            + "\n");

    String listing =
        sh("""
        aws() { %s --endpoint-url "$S3" --ca-bundle "$OS_CACERT" s3 "$@" --only-show-errors; }
        aws sync tree s3://c/t
        aws mv --recursive s3://c/t s3://c/u
        aws sync s3://c/u back
        aws rm --recursive s3://c/u/dir
        """
                .formatted(Needs.program("/usr/bin/aws")))
            .succeeded();

    assertThat(listing).isEmpty();
    assertThat(tree("back").equals(tree("tree"))).as("the same files come back").isTrue();
    assertThat(stored("c"))
        .containsExactly(
            "u/100%", "u/a b.txt", "u/a+b", "u/empty", "u/in parts.bin", "u/semi;colon");
  }

  @Test
  void rcloneSpeaksS3() throws IOException {
    Needs.program("rclone");
    shareAndLeave("", 300);
    write("tree/in parts.bin", "0123456789".repeat(600_000));

    sh(run("s3-credentials --env @/c").succeeded()
            + """
        export RCLONE_S3_PROVIDER=Other RCLONE_S3_ENV_AUTH=true RCLONE_S3_ENDPOINT="$S3" RCLONE_S3_UPLOAD_CUTOFF=5M
        rclone sync tree :s3:c/t
        rclone check tree :s3:c/t
        rclone move :s3:c/t :s3:c/u
        rclone sync :s3:c/u back
        rclone delete :s3:c/u
        """)
        .succeeded();

    assertThat(tree("back").equals(tree("tree"))).as("the same files come back").isTrue();
    assertThat(stored("c")).isEmpty();
  }

  @Test
  void rcloneSpeaksWebDavThroughTheProxyAcrossRenewals() throws IOException {
    Needs.program("rclone");
    shareAndLeave("", 2);
    write(
        "job",
        """
        export RCLONE_WEBDAV_URL="${DAV_URL}c" RCLONE_WEBDAV_USER=any RCLONE_WEBDAV_PASS="$(rclone obscure "$DAV_PASSWORD")"
        if RCLONE_WEBDAV_PASS="$(rclone obscure wrong)" rclone ls :webdav:; then exit 9; fi
        rclone sync tree :webdav:t
        sleep 2
        rclone move :webdav:t :webdav:u
        sleep 2
        rclone sync :webdav:u back
        rclone purge :webdav:u
        """);

    Finished job = Finished.run(command("proxy -v @ -- sh -e job"), "");

    job.succeeded();
    assertThat(job.err().lines().filter(line -> line.contains("POST " + acp.url())))
        .hasSizeGreaterThan(2);
    assertThat(tree("back")).isEqualTo(tree("tree"));
    assertThat(stored("c")).isEmpty();
  }
}
