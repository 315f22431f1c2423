package dev.countersign.it.support;

import io.restassured.config.HttpClientConfig.HttpClientFactory;
import io.restassured.filter.Filter;
import io.restassured.filter.FilterContext;
import io.restassured.response.Response;
import io.restassured.specification.FilterableRequestSpecification;
import io.restassured.specification.FilterableResponseSpecification;
import java.net.URI;
import java.util.concurrent.TimeUnit;
import org.apache.http.HttpRequest;
import org.apache.http.client.HttpClient;
import org.apache.http.conn.scheme.Scheme;
import org.apache.http.conn.ssl.SSLSocketFactory;
import org.apache.http.impl.client.DefaultHttpClient;
import org.apache.http.impl.client.DefaultHttpRequestRetryHandler;
import org.apache.http.impl.client.RequestWrapper;
import org.apache.http.params.HttpConnectionParams;

/** Undoes the tidying of paths by REST Assured and its client, and closes each connection. */
@SuppressWarnings("deprecation") // REST Assured accepts only the old kind of Apache client.
final class VerbatimClient implements HttpClientFactory, Filter {
  private static final int TIMEOUT_MILLIS = 60_000;

  /**
   * A full handshake costs more than most requests do, and only TLS 1.2 resumes a session with no
   * key exchange. The tests' other clients speak TLS 1.3, and so do not share this context.
   */
  private static final SSLSocketFactory TLS =
      new SSLSocketFactory(
          Testbed.unchecked(Testbed.get().certificates::trust),
          new String[] {"TLSv1.2"},
          null,
          SSLSocketFactory.BROWSER_COMPATIBLE_HOSTNAME_VERIFIER);

  private DefaultHttpClient client;
  private String target;

  @Override
  public HttpClient createHttpClient() {
    client = new DefaultHttpClient();
    client.getConnectionManager().getSchemeRegistry().register(new Scheme("https", 443, TLS));
    client.setHttpRequestRetryHandler(new DefaultHttpRequestRetryHandler(0, false));
    client.addRequestInterceptor((request, context) -> restoreTarget(request));
    HttpConnectionParams.setSoTimeout(client.getParams(), TIMEOUT_MILLIS);
    return client;
  }

  @Override
  public Response filter(
      FilterableRequestSpecification request,
      FilterableResponseSpecification expected,
      FilterContext chain) {
    target = request.getUserDefinedPath();
    try {
      Response response = chain.next(request, expected);
      response.asByteArray();
      return response;
    } finally {
      client.getConnectionManager().closeIdleConnections(0, TimeUnit.SECONDS);
    }
  }

  private void restoreTarget(HttpRequest request) {
    RequestWrapper wrapper = (RequestWrapper) request;
    String parameters = wrapper.getURI().getRawQuery();
    if (target.startsWith("/") && !target.contains("{")) {
      boolean complete = target.contains("?") || parameters == null;
      wrapper.setURI(URI.create(complete ? target : target + "?" + parameters));
    }
  }
}
