package dev.countersign.cp.door.swift;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.service.http.Query;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Swift's idiom for a bound that includes its name: a marker that ends in a NUL. */
final class Markers {
  private static final Pattern FROM_NUL =
      Pattern.compile("((?:^|&)(?:end_)?marker=[^&]*?)%00[^&]*");

  private Markers() {}

  /** No name holds a NUL or U+0001, so the second, which a store can take, bounds the same. */
  static Query parse(@Nullable String query) {
    return Query.parse(FROM_NUL.matcher(requireNonNullElse(query, "")).replaceAll("$1%01"));
  }
}
