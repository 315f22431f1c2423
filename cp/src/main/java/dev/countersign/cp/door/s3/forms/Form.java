package dev.countersign.cp.door.s3.forms;

import dev.countersign.protocol.InvalidInputException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/** The fields that came before a form's file, by their names in lower case. */
public record Form(Map<String, String> fields) {
  public Form {
    fields = Map.copyOf(fields);
  }

  public boolean has(String name) {
    return fields.containsKey(name.toLowerCase(Locale.ROOT));
  }

  /** The value, which is empty when the field is absent. */
  public String get(String name) {
    return fields.getOrDefault(name.toLowerCase(Locale.ROOT), "");
  }

  public String required(String name) {
    if (get(name).isEmpty()) {
      throw new InvalidInputException("the form needs a field named " + name + " before its file");
    }
    return get(name);
  }

  Form with(String name, String value) {
    Map<String, String> more = new HashMap<>(fields);
    more.put(name, value);
    return new Form(more);
  }

  @Override
  public String toString() {
    return "a form of " + fields.size() + " fields";
  }
}
