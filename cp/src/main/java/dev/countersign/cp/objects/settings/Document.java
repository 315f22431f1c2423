package dev.countersign.cp.objects.settings;

import org.jspecify.annotations.Nullable;

/** A setting's stored text, which is decoded once for as long as it stays in the cache. */
final class Document {
  private final String text;
  private volatile @Nullable Object decoded;

  Document(String text) {
    this.text = text;
  }

  int length() {
    return text.length();
  }

  @SuppressWarnings("unchecked") // A name belongs to one setting, and so to one type.
  <T> T as(Setting<T> setting) {
    Object value = decoded;
    if (value == null) {
      value = setting.decode().apply(text);
      decoded = value;
    }
    return (T) value;
  }
}
