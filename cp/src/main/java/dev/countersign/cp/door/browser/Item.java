package dev.countersign.cp.door.browser;

import dev.countersign.cp.name.Name;
import dev.countersign.service.web.WebExchange;
import java.util.ArrayList;
import java.util.List;

/**
 * A file, folder, container or account as a page names it and links to it.
 *
 * @param origin the CP's origin that the browser used
 */
record Item(Name name, String origin) {
  static Item of(WebExchange exchange, Name name) {
    return new Item(name, exchange.origin());
  }

  public String label() {
    return name.last().isEmpty() ? "(no name)" : name.last();
  }

  public String account() {
    return name.account();
  }

  /** Where it lies within its account. */
  public String path() {
    return name.inAccount();
  }

  public String href() {
    return Links.to(name);
  }

  /** The whole URL, to be sent to someone else. */
  public String link() {
    return origin + href();
  }

  public boolean isFolder() {
    return name.isFolder();
  }

  public boolean isAccount() {
    return name.isAccount();
  }

  public Item parent() {
    return new Item(name.parent(), origin);
  }

  /** The folders above it, starting with its account. */
  public List<Item> ancestors() {
    List<Item> above = new ArrayList<>();
    for (Item item = this; !item.isAccount(); item = item.parent()) {
      above.add(0, item.parent());
    }
    return above;
  }
}
