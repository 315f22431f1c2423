package dev.countersign.cp.api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.account.AccountAnswer;
import dev.countersign.cp.account.CpUserAnswer;
import dev.countersign.cp.door.s3.S3Keys;
import dev.countersign.cp.guard.GuardListing;
import dev.countersign.cp.objects.Scrubbing;
import dev.countersign.protocol.Json;
import dev.countersign.service.http.Answer;
import dev.countersign.service.http.AnswerJson;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A record's components are its wire format, so renaming or reordering one must fail a test. */
class AnswersTest {
  @Test
  void accountsAndUsers() {
    assertWritten(
        new AccountAnswer.Listing(
            List.of(new AccountAnswer("a", 5L, null), new AccountAnswer("b", null, null)), "b"),
        "{'accounts':[{'name':'a','quota_bytes':5},{'name':'b'}],'next':'b'}");
    assertWritten(
        new CpUserAnswer.Listing(List.of(new CpUserAnswer("u", true, 1, 2, 3)), null),
        "{'users':[{'name':'u','owner':true,'requests':1,'bytes_in':2,'bytes_out':3}]}");
  }

  @Test
  void tokensAndTheirS3Credentials() {
    assertWritten(
        new TokenResource.TokenAnswer("p", 1, 60), "{'policy':'p','level':1,'expires_in':60}");
    assertWritten(
        new S3Keys.Issued(1, "i", "s", "t", Instant.EPOCH, null),
        "{'Version':1,'AccessKeyId':'i','SecretAccessKey':'s','SessionToken':'t','Expiration':'1970-01-01T00:00:00Z'}");
  }

  @Test
  void guardsAndScrubs() {
    assertWritten(
        new GuardListing(List.of(new GuardListing.Entry("/c/", Json.object())), "/c/"),
        "{'guards':[{'path':'/c/','guard':{}}],'next':'/c/'}");
    Scrubbing.Damage damage = new Scrubbing.Damage("/a/c/o", null, "short");
    assertWritten(
        new Scrubbing.Batch(2, 9, List.of(damage), "m"),
        "{'checked':2,'bytes':9,'damaged':[{'path':'/a/c/o','problem':'short'}],'next':'m'}");
  }

  private static void assertWritten(Answer answer, String expected) {
    assertThat(AnswerJson.of(answer)).hasToString(expected.replace('\'', '"'));
  }
}
