package dev.countersign.cli.context;

import dev.countersign.cli.terminal.Output;
import dev.countersign.client.Listener;
import dev.countersign.client.Message;
import java.net.URI;

/** What {@code --verbose} shows: the five messages, and perhaps a line for every request. */
record Trace(Output output, boolean everyRequest) implements Listener {
  @Override
  public void onMessage(Message message) {
    synchronized (output) {
      message.toString().lines().forEach(output::trace);
    }
  }

  @Override
  public void onExchange(String method, URI url, int status) {
    if (everyRequest) {
      output.trace("   * %s %s: %d".formatted(method, url, status));
    }
  }
}
