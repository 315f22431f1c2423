package dev.countersign.it.stores;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.countersign.it.support.Backend;
import dev.countersign.it.support.Testbed;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An HTTP proxy before a real store, with which a test delays or spoils chosen answers. */
final class Interceptor implements AutoCloseable {
  /** A message, with a character for each byte. Each line of the head ends in CRLF. */
  record Message(String head, String body) {
    Message without(String header) {
      return new Message(head.replaceAll("(?im)^" + header + ":.*\r\n", ""), body);
    }

    Message with(String header, Object value) {
      return new Message(without(header).head + header + ": " + value + "\r\n", body);
    }

    /** The head stays, and so may announce another length. */
    Message withBody(String other) {
      return new Message(head, other);
    }

    /** With a body that is well framed, whatever its length. */
    Message sending(String other) {
      return with("Content-Length", other.length()).withBody(other);
    }

    Message inChunks(String... chunks) {
      StringBuilder framed = new StringBuilder();
      for (String chunk : chunks) {
        framed.append("%x\r\n%s\r\n".formatted(chunk.length(), chunk));
      }
      return without("Content-Length")
          .with("Transfer-Encoding", "chunked")
          .withBody(framed + "0\r\n\r\n");
    }

    /** The connection then stays open and silent. */
    Message stalling() {
      return with(STALL, "yes");
    }

    static Message of(int status, String body) {
      return new Message("HTTP/1.1 " + status + " So\r\n", "").sending(body);
    }

    private String wire() {
      return with("Connection", "close").head + "\r\n" + body;
    }
  }

  record Call(Message request, int port) {
    /** Whether the method and the target match this pattern. */
    boolean is(String pattern) {
      return request.head().substring(0, request.head().indexOf(" HTTP/1.")).matches(pattern);
    }

    /** The store's own answer. HTTP/1.0 keeps it out of chunks. */
    Message pass() {
      try (Socket store = new Socket(InetAddress.getLoopbackAddress(), port)) {
        String wire = request.wire().replaceFirst(" HTTP/1.1\r", " HTTP/1.0\r");
        store.getOutputStream().write(wire.getBytes(ISO_8859_1));
        String[] answer =
            new String(store.getInputStream().readAllBytes(), ISO_8859_1).split("(?<=\r\n)\r\n", 2);
        Message message = new Message(answer[0].replaceFirst("HTTP/1.0", "HTTP/1.1"), answer[1]);
        return is("HEAD .*") ? message : message.sending(message.body());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private static final String STALL = "Test-Stall";
  private static final Pattern LENGTH = Pattern.compile("(?im)^content-length: *([0-9]+)");

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final ServerSocket entrance =
      Testbed.unchecked(() -> new ServerSocket(0, 200, InetAddress.getLoopbackAddress()));
  private final Backend real;
  private final int port;
  private volatile Function<Call, Message> script = Call::pass;

  Interceptor(Backend real) {
    this.real = real;
    this.port = URI.create(real.url().split(":", 2)[1]).getPort();
    threads.execute(this::accept);
  }

  Backend backend() {
    String url = real.url().replace(":" + port, ":" + entrance.getLocalPort());
    return new Backend(url, real.user(), real.key());
  }

  void answer(Function<Call, Message> next) {
    script = next;
  }

  /** Changes the store's answers to the calls that match, and passes all others on. */
  void spoil(String pattern, Function<Message, Message> change) {
    answer(call -> call.is(pattern) ? change.apply(call.pass()) : call.pass());
  }

  void mend() {
    answer(Call::pass);
  }

  @Override
  public void close() throws IOException {
    entrance.close();
    threads.shutdownNow();
  }

  private void accept() {
    try {
      while (true) {
        Socket client = entrance.accept();
        threads.execute(() -> serve(client));
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private void serve(Socket client) {
    try (client) {
      InputStream in = new BufferedInputStream(client.getInputStream());
      Message head = new Message(linesOf(in), "");
      if (!head.without("Expect").equals(head)) {
        client.getOutputStream().write("HTTP/1.1 100 Continue\r\n\r\n".getBytes(ISO_8859_1));
      }
      Matcher length = LENGTH.matcher(head.head());
      byte[] body = exactly(in, length.find() ? Integer.parseInt(length.group(1)) : 0);
      Message request = head.without("Expect").withBody(new String(body, ISO_8859_1));
      Message answer = script.apply(new Call(request, port));
      client.getOutputStream().write(answer.wire().getBytes(ISO_8859_1));
      if (answer.head().contains(STALL)) {
        in.readAllBytes();
      }
    } catch (IOException gone) {
      // The CP has hung up, which is what many tests are after.
    }
  }

  private static String linesOf(InputStream in) throws IOException {
    StringBuilder head = new StringBuilder();
    while (head.indexOf("\r\n\r\n", head.length() - 4) < 0) {
      head.append((char) Byte.toUnsignedInt(exactly(in, 1)[0]));
    }
    return head.substring(0, head.length() - 2);
  }

  private static byte[] exactly(InputStream in, int count) throws IOException {
    byte[] bytes = in.readNBytes(count);
    if (bytes.length < count) {
      throw new EOFException();
    }
    return bytes;
  }
}
