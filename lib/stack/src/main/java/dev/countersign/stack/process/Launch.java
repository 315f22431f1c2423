package dev.countersign.stack.process;

import java.util.List;
import java.util.Map;

/**
 * How to run a program.
 *
 * @param name names its log and its record, and the program in messages
 * @param settings its environment, beside the inherited variables that are not Countersign's
 */
public record Launch(
    String name, List<String> command, Map<String, String> settings, StopSignal stopSignal) {

  @Override
  public String toString() {
    return name;
  }
}
