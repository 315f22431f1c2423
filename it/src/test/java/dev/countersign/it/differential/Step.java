package dev.countersign.it.differential;

import java.util.Map;
import java.util.TreeMap;

/** One request, with a target relative to the account. */
record Step(String method, String target, Map<String, String> headers, String body) {
  Step(String method, String target) {
    this(method, target, Map.of(), "");
  }

  Step with(String header, String value) {
    Map<String, String> more = new TreeMap<>(headers);
    more.put(header, value);
    return new Step(method, target, more, body);
  }

  Step withBody(String text) {
    return new Step(method, target, headers, text);
  }

  boolean isForAccount() {
    return target.isEmpty() || target.startsWith("?");
  }

  boolean reads() {
    return method.equals("GET") || method.equals("HEAD");
  }
}
