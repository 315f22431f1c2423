package dev.countersign.stack.host;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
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
  private static final int USUAL_FIRST = 20_000;
  private static final int USUAL_COUNT = 12_000;

  /**
   * Processes that choose many ports at the same time would choose the same one sooner or later.
   * Each can be given a lane, from 1 to 4, which is a range that no other process draws from.
   */
  private static final int LANE = Integer.getInteger("countersign.portLane", 0);

  /** Above 10080, to which browsers refuse to connect, and the fixed ports of the pods in k8s/. */
  private static final int LANES_FIRST = 10_500;

  private static final int LANE_COUNT = 1_900;
  private static final int TRIES = 100;

  /** A port that was handed out may not be bound yet. */
  private static final Set<Integer> HANDED_OUT = ConcurrentHashMap.newKeySet();

  private Ports() {}

  public static int free() {
    int first = LANE == 0 ? USUAL_FIRST : LANES_FIRST + (LANE - 1) * LANE_COUNT;
    int count = LANE == 0 ? USUAL_COUNT : LANE_COUNT;
    return ThreadLocalRandom.current()
        .ints(TRIES, first, first + count)
        .filter(port -> HANDED_OUT.add(port) && obstacle(port).isEmpty())
        .findFirst()
        .orElseThrow(() -> new StackException("found no free port on " + HOST));
  }

  /** Keeps {@link #free} from choosing a port that is meant for something else. */
  public static void reserve(int port) {
    HANDED_OUT.add(port);
  }

  /** Connects to the port. Unlike {@link #obstacle}, it cannot take it from a starting server. */
  public static boolean isListening(int port) {
    try (Socket probe = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return probe.isConnected();
    } catch (IOException e) {
      return false;
    }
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
