package dev.countersign.it.durability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Account;
import dev.countersign.it.support.RawHttp;
import dev.countersign.it.support.RawHttp.Answer;
import java.util.List;
import java.util.stream.Stream;

/** One kept-alive connection of an account's owner. Paths lie within the account. */
public final class Owner implements AutoCloseable {
  private final Account account;
  private final RawHttp connection;

  public Owner(Account account) {
    this.account = account;
    this.connection = account.cp().raw();
  }

  /** Sends a request's head, and leaves the rest to the caller. */
  public RawHttp begin(String method, String path, String... headers) {
    Stream<String> session = Stream.of("X-Auth-Token: " + account.owner().session());
    return connection.head(
        method + " " + account.path(path),
        Stream.concat(session, Stream.of(headers)).toArray(String[]::new));
  }

  /** A request with no body. */
  public Answer send(String method, String path, String... headers) {
    RawHttp sent = begin(method, path, headers);
    return method.equals("HEAD") ? sent.readHead() : sent.read();
  }

  public Answer put(String path, String ascii) {
    return begin("PUT", path, "Content-Length: " + ascii.length()).send(ascii).read();
  }

  /** A put that must succeed. */
  public void store(String path, String ascii) {
    Answer answer = put(path, ascii);
    assertThat(answer.status()).as(answer.body()).isEqualTo(201);
  }

  /** The body of a GET that must succeed. */
  public String read(String path) {
    Answer answer = send("GET", path);
    assertThat(answer.status()).as("GET %s", path).isEqualTo(200);
    return answer.body();
  }

  /** A container's count of objects and of bytes. */
  public List<Long> totals(String container) {
    Answer head = send("HEAD", container);
    return List.of(
        Long.valueOf(head.header("X-Container-Object-Count")),
        Long.valueOf(head.header("X-Container-Bytes-Used")));
  }

  @Override
  public void close() {
    connection.close();
  }
}
