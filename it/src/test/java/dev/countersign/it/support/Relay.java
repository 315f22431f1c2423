package dev.countersign.it.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/** A TCP relay on loopback that records what it passes on to its target, and can be cut. */
public final class Relay implements AutoCloseable {
  private final ServerSocket entrance;
  private int target;
  private final List<Socket> sockets = new ArrayList<>();
  private final List<ByteArrayOutputStream> recordings = new ArrayList<>();
  private final Set<ByteArrayOutputStream> deaf = ConcurrentHashMap.newKeySet();
  private boolean cut;

  private Relay(int target) throws IOException {
    this.entrance = new ServerSocket(0, 200, InetAddress.getLoopbackAddress());
    this.target = target;
  }

  public static Relay to(int port) {
    Relay relay = Testbed.unchecked(() -> new Relay(port));
    inBackground(relay::accept);
    return relay;
  }

  public int port() {
    return entrance.getLocalPort();
  }

  /** All that the target was sent, connection by connection, a character for each byte. */
  public synchronized String received() {
    return recordings.stream()
        .map(bytes -> bytes.toString(ISO_8859_1))
        .collect(Collectors.joining());
  }

  /** Drops every connection, and each new one until {@link #mend}. */
  public synchronized void cut() {
    cut = true;
    sockets.forEach(Relay::drop);
    sockets.clear();
  }

  /** Silently drops the answers on those connections that have so far carried this text. */
  public synchronized void deafen(String text) {
    recordings.stream()
        .filter(bytes -> bytes.toString(ISO_8859_1).contains(text))
        .forEach(deaf::add);
  }

  /** New connections go to this port, and open ones stay. */
  public synchronized void retarget(int port) {
    target = port;
  }

  public synchronized void mend() {
    cut = false;
  }

  @Override
  public void close() {
    drop(entrance);
    cut();
  }

  private void accept() {
    try {
      while (true) {
        join(entrance.accept());
      }
    } catch (IOException e) {
      drop(entrance);
    }
  }

  private synchronized void join(Socket client) {
    if (cut) {
      drop(client);
      return;
    }
    try {
      Socket server = new Socket(InetAddress.getLoopbackAddress(), target);
      ByteArrayOutputStream recording = new ByteArrayOutputStream();
      sockets.addAll(List.of(client, server));
      recordings.add(recording);
      inBackground(() -> pump(client, server, recording, () -> true));
      inBackground(
          () ->
              pump(
                  server,
                  client,
                  OutputStream.nullOutputStream(),
                  () -> !deaf.contains(recording)));
    } catch (IOException e) {
      drop(client);
    }
  }

  private static void pump(Socket from, Socket to, OutputStream recording, BooleanSupplier passes) {
    byte[] buffer = new byte[16 * 1024];
    try {
      to.setTcpNoDelay(true);
      InputStream in = from.getInputStream();
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        recording.write(buffer, 0, count);
        if (passes.getAsBoolean()) {
          to.getOutputStream().write(buffer, 0, count);
        }
      }
      to.shutdownOutput();
    } catch (IOException e) {
      drop(from);
      drop(to);
    }
  }

  private static void inBackground(Runnable work) {
    Thread thread = new Thread(work, "relay");
    thread.setDaemon(true);
    thread.start();
  }

  private static void drop(Closeable socket) {
    try {
      socket.close();
    } catch (IOException e) {
      // It is gone either way.
    }
  }
}
