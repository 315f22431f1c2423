package dev.countersign.it.browser;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.options.FilePayload;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.PostForm;
import dev.countersign.it.support.S3Door;
import dev.countersign.it.support.Stub;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.presigner.S3Presigner;

/** A web application on another origin uses the S3 door from Chromium. */
@FullSuite
class OtherOriginIT {
  private static final String FETCH =
      """
      ([url, method, credentials]) =>
        fetch(url, {method, credentials, body: method == 'PUT' ? 'from a page' : undefined})
          .then(async answer => answer.status + ' ' + await answer.text(), () => 'blocked')""";

  private final Cp cp = Cp.shared();
  private final Account account = cp.newAccount();
  private final S3Door door =
      new S3Door(URI.create(cp.url()), S3Door.ofOwner(account).credentials());
  private final Person person = new Person();
  private final Stub app = new Stub();

  @AfterEach
  void leave() {
    app.close();
    person.close();
  }

  @Test
  void aPageUsesPresignedUrlsOnceARuleAllowsItButNeverTheOwnersCookies() {
    account.container("docs");
    serve("an application");
    person.signInAsOwner(account).open(app.url());
    String put;
    String get;
    try (S3Presigner presigner = door.presigner()) {
      Duration life = Duration.ofMinutes(5);
      put =
          presigner
              .presignPutObject(
                  it ->
                      it.signatureDuration(life).putObjectRequest(to -> to.bucket("docs").key("o")))
              .url()
              .toString();
      get =
          presigner
              .presignGetObject(
                  it ->
                      it.signatureDuration(life).getObjectRequest(of -> of.bucket("docs").key("o")))
              .url()
              .toString();
    }
    assertThat(fetch(put, "PUT", "omit")).isEqualTo("blocked");

    try (S3Client s3 = door.client()) {
      s3.putBucketCors(
          request ->
              request
                  .bucket("docs")
                  .corsConfiguration(
                      cors ->
                          cors.corsRules(
                              rule ->
                                  rule.allowedOrigins(app.url())
                                      .allowedMethods("GET", "PUT")
                                      .allowedHeaders("*"))));
    }

    assertThat(fetch(get, "GET", "omit")).startsWith("404").contains("NoSuchKey");
    assertThat(fetch(put, "PUT", "omit")).isEqualTo("200 ");
    assertThat(fetch(get, "GET", "omit")).isEqualTo("200 from a page");
    assertThat(fetch(get, "GET", "include")).isEqualTo("blocked");
    assertThat(fetch(cp.url() + "/files/" + account.name() + "/docs/o?raw", "GET", "include"))
        .isEqualTo("blocked");
  }

  @Test
  void aFormUploadsAFileAndReturnsToItsPage() {
    account.container("docs");
    String done = app.url() + "/done";
    PostForm form =
        PostForm.signed(
                door,
                "docs",
                "['starts-with', '$key', 'up/']",
                "{'success_action_redirect': '" + done + "'}")
            .with("key", "up/${filename}")
            .with("success_action_redirect", done);
    String fields =
        form.fields().entrySet().stream()
            .map(
                it ->
                    "<input type=hidden name='%s' value='%s'>"
                        .formatted(it.getKey(), it.getValue()))
            .collect(joining());
    serve(
        """
        <form method=post enctype=multipart/form-data action='%s/docs'>
          %s<input type=file name=file><button name=submit>Send</button>
        </form>"""
            .formatted(cp.url(), fields));
    String content = "a line\r\n".repeat(100_000);

    person
        .open(app.url())
        .page
        .setInputFiles(
            "[name=file]", new FilePayload("é; a.txt", "text/plain", content.getBytes(UTF_8)));
    person
        .click("Send")
        .page
        .waitForURL(url -> url.startsWith(done + "?bucket=docs&key=up%2F%C3%A9"));

    String stored = account.asOwner().get(account.path("/docs/up/%C3%A9%3B%20a.txt")).asString();
    assertThat(stored.equals(content)).as("the same content").isTrue();
  }

  private void serve(String html) {
    app.answer(request -> Stub.Answer.of(200, html, "Content-Type: text/html; charset=utf-8"));
  }

  private String fetch(String url, String method, String credentials) {
    return (String) person.page.evaluate(FETCH, List.of(url, method, credentials));
  }
}
