package dev.countersign.cp.door.browser;

import dev.countersign.cp.access.Caller;
import dev.countersign.cp.name.Name;
import dev.countersign.service.web.WebExchange;

/**
 * A browser's request about a name, whose caller has been identified but not yet allowed anything.
 */
record BrowserRequest(WebExchange exchange, Name name, Caller caller) {
  boolean isOwner() {
    return caller.owns(name.account());
  }

  Item item() {
    return Item.of(exchange, name);
  }
}
