package dev.countersign.client;

import java.io.IOException;

/** Takes the entries of a list as its pages arrive. */
@FunctionalInterface
public interface Visitor<T> {
  void visit(T entry) throws IOException;
}
