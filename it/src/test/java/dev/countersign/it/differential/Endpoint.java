package dev.countersign.it.differential;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Testbed;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;

/** An owner's account at real Swift or at the CP. */
record Endpoint(String storageUrl, String token) {
  private static final HttpClient HTTP =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .sslContext(Testbed.trust())
          .build();

  static Endpoint signIn(String authUrl, String user, String key) {
    HttpResponse<String> answer =
        send(
            HttpRequest.newBuilder(URI.create(authUrl))
                .header("X-Auth-User", user)
                .header("X-Auth-Key", key));
    return new Endpoint(
        answer.headers().firstValue("X-Storage-Url").orElseThrow(),
        answer.headers().firstValue("X-Auth-Token").orElseThrow());
  }

  Observation ask(Step step) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(storageUrl + step.target()))
            .method(step.method(), HttpRequest.BodyPublishers.ofString(step.body()))
            .header("X-Auth-Token", token);
    step.headers().forEach(request::header);
    HttpResponse<String> answer;
    try {
      answer = send(request);
    } catch (IllegalStateException e) {
      // After refusing a body, Swift closes the connection without saying so.
      if (storageUrl.startsWith(Cp.shared().url())) {
        throw e;
      }
      answer = send(request);
    }
    return Observation.of(answer, storageUrl.substring(storageUrl.lastIndexOf('/') + 1));
  }

  private static HttpResponse<String> send(HttpRequest.Builder request) {
    return Testbed.unchecked(
        () ->
            HTTP.send(
                request.timeout(Duration.ofSeconds(30)).build(),
                HttpResponse.BodyHandlers.ofString(UTF_8)));
  }
}
