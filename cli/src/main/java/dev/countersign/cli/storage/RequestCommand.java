package dev.countersign.cli.storage;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.context.Services;
import dev.countersign.cli.context.Task;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.Body;
import dev.countersign.client.Request;
import dev.countersign.client.Response;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Send one HTTP request to a service behind forward auth, doing the handshake.",
      "The answer's body goes to standard output."
    })
public final class RequestCommand extends Task {
  @Parameters(paramLabel = "URL", description = "Sent as it stands.")
  String url;

  @Option(
      names = {"-X", "--method"},
      paramLabel = "METHOD",
      description = "The default is GET, and PUT with --data.")
  @Nullable String method;

  @Option(
      names = {"-H", "--header"},
      paramLabel = "'NAME: VALUE'",
      description = "A further header; may be repeated.")
  List<String> headers = new ArrayList<>();

  @Option(names = "--data", paramLabel = "FILE", description = "The request's body.")
  @Nullable String data;

  public RequestCommand(Invocation invocation) {
    super(invocation);
  }

  @Override
  protected void run() throws IOException {
    URI origin = Services.origin("URL", url.replaceFirst("^([^/]*//[^/?]*).*", "$1"));
    Request request =
        Request.of(requireNonNullElse(method, data == null ? "GET" : "PUT"), target());
    for (String header : headers) {
      String[] parts = header.split(":", 2);
      if (parts.length != 2) {
        throw Failure.usage("a header has the form 'NAME: VALUE'");
      }
      request = request.withHeader(parts[0].strip(), parts[1].strip());
    }
    Body body = data == null ? Body.of(new byte[0]) : Body.of(invocation.shell().path(data));
    try (Response answer =
        invocation.storageClient(origin).sendToSite(request.withBody(body)).orThrow()) {
      answer.body().transferTo(invocation.shell().out());
    }
  }

  private URI target() {
    try {
      return new URI(url);
    } catch (URISyntaxException e) {
      throw Failure.usage("the URL is malformed: " + e.getReason() + "; percent-encode it");
    }
  }
}
