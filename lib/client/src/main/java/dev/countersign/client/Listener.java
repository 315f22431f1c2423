package dev.countersign.client;

import java.net.URI;

/** Watches a client at work. It is called on the caller's thread, and is shown no secret. */
@FunctionalInterface
public interface Listener {
  /** One of the five messages. A request that needs no handshake causes none. */
  void onMessage(Message message);

  /** Any HTTP exchange, as soon as its status is known. */
  default void onExchange(String method, URI url, int status) {}
}
