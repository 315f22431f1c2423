package dev.countersign.it.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.client.CountersignClient;
import dev.countersign.client.CountersignException;
import dev.countersign.client.CountersignException.Kind;
import dev.countersign.client.Credentials;
import dev.countersign.client.Location;
import dev.countersign.client.Message;
import dev.countersign.client.Progress;
import dev.countersign.client.Storage;
import dev.countersign.it.support.Account;
import dev.countersign.it.support.Acp;
import dev.countersign.it.support.AcpUser;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.Policy;
import dev.countersign.it.support.Testbed;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.assertj.core.api.AbstractThrowableAssert;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** A fresh account that holds {@code c/o}, and clients whose messages are recorded. */
abstract class ClientTest {
  final Acp acp = Acp.shared();
  final Cp cp = Cp.shared();
  final Account account = cp.newAccount();
  final AcpUser alice = SharedUsers.ALICE;
  final List<Message> messages = new CopyOnWriteArrayList<>();

  /** Hashing passwords is slow, so all tests share these. */
  static final class SharedUsers {
    static final AcpUser ALICE = Acp.shared().newUser();
    static final AcpUser BOB = Acp.shared().newUser();

    private SharedUsers() {}
  }

  ClientTest() {
    account.put("/c/o", "hello");
  }

  CountersignClient.Builder builder() {
    return Testbed.unchecked(
        () -> CountersignClient.builder().trust(Testbed.ca()).listener(messages::add));
  }

  CountersignClient.Builder consumer() {
    return builder()
        .acpUser(URI.create(acp.url()), new Credentials.Session(alice.session(), Instant.MAX));
  }

  CountersignClient owner() {
    return builder()
        .cpUser(cpUrl(), new Credentials.Session(account.owner().session(), Instant.MAX))
        .build();
  }

  URI cpUrl() {
    return URI.create(cp.url());
  }

  Location at(String path) {
    return Location.of(cpUrl(), account.name() + "/" + path);
  }

  /** A policy that gives alice level 1. */
  Policy admitting() {
    return acp.newPolicy(alice.atLevel(1));
  }

  Policy refusing() {
    return acp.newPolicy(SharedUsers.BOB.atLevel(1));
  }

  String read(Storage storage, String path) throws IOException {
    ByteArrayOutputStream content = new ByteArrayOutputStream();
    storage.get(at(path), content, Progress.NONE);
    return content.toString(UTF_8);
  }

  /** The numbers of the messages so far, such as {@code 12345}. */
  String sequence() {
    return messages.stream()
        .map(message -> String.valueOf(message.number()))
        .collect(Collectors.joining());
  }

  static AbstractThrowableAssert<?, ?> assertFails(Kind kind, ThrowingCallable call) {
    return assertThatThrownBy(call)
        .isInstanceOf(CountersignException.class)
        .hasFieldOrPropertyWithValue("kind", kind);
  }
}
