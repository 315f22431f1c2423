package dev.countersign.stack.host;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;

/** TCP ports on the loopback address, the only one that the stack listens on. */
public final class Ports {
  public static final String HOST = "127.0.0.1";

  // Below the range from which outgoing connections draw, so that none takes a port between the
  // check and its use, or while its server restarts.
  private static final int FIRST = 20_000;
  private static final int END = 32_000;
  private static final int TRIES = 100;

  /** A port that was handed out may not be bound yet. */
  private static final Set<Integer> HANDED_OUT = ConcurrentHashMap.newKeySet();

  private Ports() {}

  public static int free() {
    return ThreadLocalRandom.current()
        .ints(TRIES, FIRST, END)
        .filter(port -> HANDED_OUT.add(port) && obstacle(port).isEmpty())
        .findFirst()
        .orElseThrow(() -> new StackException("found no free port on " + HOST));
  }

  /** Keeps {@link #free} from choosing a port that is meant for something else. */
  public static void reserve(int port) {
    HANDED_OUT.add(port);
  }

  /** The system's reason why nothing new can listen on the port, if there is one. */
  public static Optional<String> obstacle(int port) {
    try (ServerSocket probe = new ServerSocket()) {
      probe.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
      return Optional.empty();
    } catch (IOException e) {
      return Optional.of(String.valueOf(e.getMessage()).toLowerCase(Locale.ROOT));
    }
  }
}
