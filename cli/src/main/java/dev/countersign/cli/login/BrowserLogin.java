package dev.countersign.cli.login;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.countersign.cli.context.Actor;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.Credentials.Session;
import dev.countersign.protocol.Secrets;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Signs in through the browser, which brings a code back to a loopback port (RFC 8252). */
final class BrowserLogin {
  private static final int PATIENCE_MINUTES = 10;

  private final String state = Secrets.random(16);
  private final String verifier = Secrets.random(32);
  private final BlockingQueue<String> codes = new LinkedBlockingQueue<>(1);
  private final Invocation invocation;

  BrowserLogin(Invocation invocation) {
    this.invocation = invocation;
  }

  Session at(URI acp) throws IOException {
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getAllByName("127.0.0.1")[0], 0), 0);
    server.createContext("/", this::receive);
    server.start();
    try {
      open(
          "%s/sign-in/command?port=%d&state=%s&challenge=%s"
              .formatted(acp, server.getAddress().getPort(), state, Secrets.sha256(verifier)));
      String code = codes.poll(PATIENCE_MINUTES, TimeUnit.MINUTES);
      if (code == null) {
        throw new Failure(
            ExitCode.NOT_SIGNED_IN, "nobody signed in within " + PATIENCE_MINUTES + " minutes");
      }
      return invocation.client(Actor.NOBODY).acp(acp).signInWithCode(code, verifier);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new Failure(ExitCode.INTERRUPTED, "interrupted");
    } finally {
      server.stop(0);
    }
  }

  private void open(String url) {
    invocation.output().trace("Sign in with a browser on this computer: " + url);
    String program =
        invocation
            .shell()
            .variable("BROWSER")
            .orElse(System.getProperty("os.name").startsWith("Mac") ? "open" : "xdg-open");
    try {
      new ProcessBuilder(program, url)
          .redirectOutput(ProcessBuilder.Redirect.DISCARD)
          .redirectError(ProcessBuilder.Redirect.DISCARD)
          .start();
    } catch (IOException e) {
      invocation.output().note("Could not start a browser; open that address yourself.");
    }
  }

  private void receive(HttpExchange exchange) throws IOException {
    Matcher query =
        Pattern.compile("state=([\\w-]+)&code=([\\w-]+)")
            .matcher(String.valueOf(exchange.getRequestURI().getRawQuery()));
    boolean ours = query.matches() && Secrets.equal(query.group(1), state);
    byte[] text =
        (ours
                ? "Done. You can close this tab and go back to the terminal.\n"
                : "This is not the answer that the command waits for.\n")
            .getBytes(UTF_8);
    exchange.getResponseHeaders().set("Content-Type", "text/plain; charset=utf-8");
    exchange.sendResponseHeaders(ours ? 200 : 404, text.length);
    exchange.getResponseBody().write(text);
    exchange.close();
    if (ours) {
      codes.offer(query.group(2));
    }
  }
}
