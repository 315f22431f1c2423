package dev.countersign.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.countersign.protocol.Challenge;
import dev.countersign.protocol.Json;
import io.restassured.RestAssured;
import io.restassured.config.DecoderConfig;
import io.restassured.config.EncoderConfig;
import io.restassured.config.HttpClientConfig;
import io.restassured.config.LogConfig;
import io.restassured.config.RedirectConfig;
import io.restassured.config.RestAssuredConfig;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.util.ArrayList;
import java.util.List;

/** REST Assured, set up to send what a test says and nothing else. */
public final class Http {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  private static final RestAssuredConfig CONFIG =
      RestAssuredConfig.config()
          .encoderConfig(
              EncoderConfig.encoderConfig()
                  .defaultContentCharset(UTF_8)
                  .appendDefaultContentCharsetToContentTypeIfUndefined(false))
          .decoderConfig(
              DecoderConfig.decoderConfig().defaultContentCharset(UTF_8).noContentDecoders())
          .redirect(RedirectConfig.redirectConfig().followRedirects(false))
          .logConfig(LogConfig.logConfig().enableLoggingOfRequestAndResponseIfValidationFails());

  private Http() {}

  /**
   * A request that trusts the testbed's CA. Its path and query go out exactly as given, so the test
   * does the percent-encoding, and {@code //} and {@code ..} stay.
   */
  public static RequestSpecification to(String baseUrl) {
    VerbatimClient client = new VerbatimClient();
    HttpClientConfig factory = HttpClientConfig.httpClientConfig().httpClientFactory(client);
    return RestAssured.given()
        .config(CONFIG.httpClient(factory))
        .baseUri(baseUrl)
        .urlEncodingEnabled(false)
        .filter(client);
  }

  /** Adds a JSON body: a string as it is, or else maps, lists and trees. */
  public static RequestSpecification json(RequestSpecification request, Object body) {
    String text = body instanceof String given ? given : MAPPER.valueToTree(body).toString();
    return request.contentType("application/json").body(text.getBytes(UTF_8));
  }

  /** The challenges in an answer's body. */
  public static List<Challenge> challenges(Response answer) {
    List<Challenge> challenges = new ArrayList<>();
    for (JsonNode entry : Json.parse(answer.asByteArray()).path("challenges")) {
      challenges.add(new Challenge(entry.path("policy").asText(), entry.path("token").asText()));
    }
    return challenges;
  }
}
