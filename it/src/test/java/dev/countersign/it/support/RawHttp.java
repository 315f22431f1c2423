package dev.countersign.it.support;

import static dev.countersign.it.support.Testbed.unchecked;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.net.ssl.SSLSocket;

/** One connection on which a test writes HTTP/1.1 itself, a character for each byte. */
public final class RawHttp implements AutoCloseable {
  private static final int TIMEOUT_MILLIS = 30_000;

  private final String authority;
  private final Socket tcp;
  private final OutputStream out;
  private final InputStream in;

  /** Header names are in lower case. */
  public record Answer(int status, Map<String, List<String>> headers, String body) {
    public String header(String name) {
      return String.join(", ", headers.getOrDefault(name.toLowerCase(Locale.ROOT), List.of()));
    }
  }

  private RawHttp(URI url, String source) throws IOException {
    authority = url.getAuthority();
    tcp =
        new Socket(
            InetAddress.getLoopbackAddress(),
            url.getPort(),
            InetAddress.getAllByName(source)[0],
            0);
    tcp.setSoTimeout(TIMEOUT_MILLIS);
    tcp.setTcpNoDelay(true);
    Socket socket = url.getScheme().equals("https") ? handshake(tcp, url) : tcp;
    out = socket.getOutputStream();
    in = new BufferedInputStream(socket.getInputStream());
  }

  /** Shakes hands at once, since a server waits only ten seconds for that. */
  private static Socket handshake(Socket tcp, URI url) throws IOException {
    SSLSocket tls =
        (SSLSocket)
            Testbed.trust()
                .getSocketFactory()
                .createSocket(tcp, url.getHost(), url.getPort(), true);
    tls.startHandshake();
    return tls;
  }

  /** Connects from a loopback address of the test's choice, such as 127.0.0.2. */
  public static RawHttp connect(String baseUrl, String sourceAddress) {
    return unchecked(() -> new RawHttp(URI.create(baseUrl), sourceAddress));
  }

  /** Sends a request's head, as in {@code head("PUT /v1/a/c/o", "Content-Length: 5")}. */
  public RawHttp head(String methodAndTarget, String... headerLines) {
    StringBuilder head = new StringBuilder(methodAndTarget + " HTTP/1.1\r\n");
    head.append("Host: ").append(authority).append("\r\n");
    Stream.of(headerLines).forEach(line -> head.append(line).append("\r\n"));
    return send(head + "\r\n");
  }

  public RawHttp send(String text) {
    return send(text.getBytes(ISO_8859_1));
  }

  public RawHttp send(byte[] bytes) {
    return unchecked(
        () -> {
          out.write(bytes);
          out.flush();
          return this;
        });
  }

  /** The next answer, which may be a 100. Fails if its body is cut short. */
  public Answer read() {
    Answer head = readHead();
    return new Answer(
        head.status(), head.headers(), new String(unchecked(() -> body(head)), UTF_8));
  }

  /** The next answer's status and headers alone: for HEAD, or before reading {@link #input}. */
  public Answer readHead() {
    int status = Integer.parseInt(unchecked(this::line).split(" ", -1)[1]);
    Map<String, List<String>> headers = new TreeMap<>();
    for (String line = unchecked(this::line); !line.isEmpty(); line = unchecked(this::line)) {
      String[] parts = line.split(":", 2);
      headers
          .computeIfAbsent(parts[0].toLowerCase(Locale.ROOT), name -> new ArrayList<>())
          .add(parts[1].strip());
    }
    return new Answer(status, headers, "");
  }

  public InputStream input() {
    return in;
  }

  /** Drops the connection with no TLS farewell, as a client that dies would. */
  @Override
  public void close() {
    try {
      tcp.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private byte[] body(Answer head) throws IOException {
    if (head.status() < 200 || head.status() == 204 || head.status() == 304) {
      return new byte[0];
    }
    if (head.header("Transfer-Encoding").equals("chunked")) {
      ByteArrayOutputStream body = new ByteArrayOutputStream();
      int size;
      do {
        size = Integer.parseInt(line(), 16);
        body.write(exactly(size));
        line();
      } while (size > 0);
      return body.toByteArray();
    }
    String length = head.header("Content-Length");
    return length.isEmpty() ? in.readAllBytes() : exactly(Integer.parseInt(length));
  }

  private byte[] exactly(int count) throws IOException {
    byte[] bytes = in.readNBytes(count);
    if (bytes.length < count) {
      throw new EOFException("the server closed the connection");
    }
    return bytes;
  }

  private String line() throws IOException {
    StringBuilder line = new StringBuilder();
    for (byte next = exactly(1)[0]; next != '\n'; next = exactly(1)[0]) {
      line.append((char) Byte.toUnsignedInt(next));
    }
    return line.toString().stripTrailing();
  }
}
