package dev.countersign.cp.store.swift;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.cp.store.Checksum;
import dev.countersign.cp.store.Digests;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An object's digests as Swift metadata. Each value starts with the MD5 of the bytes that it is
 * about, since another client may carry metadata over to other bytes. The parts' checksums would
 * not fit, and a multipart ETag could not be listed, so neither is kept.
 */
final class SwiftDigests {
  private static final String CHECKSUM = "x-object-meta-countersign-checksum";
  private static final String PARTS = "x-object-meta-countersign-parts";

  /** Swift's usual limit. */
  private static final int MAX_VALUE_BYTES = 256;

  /** Swift usually takes 90 items of metadata, with 4,096 bytes in all. */
  private static final int ROOMY_COUNT = 88;

  private static final int ROOMY_BYTES = 3500;
  private static final int MAX_PARTS = 10_000;
  private static final Pattern RUN = Pattern.compile("([0-9]{1,5})x([0-9]{1,11})");

  private SwiftDigests() {}

  static boolean isOwn(String header) {
    return header.equals(CHECKSUM) || header.equals(PARTS);
  }

  /** Adds the digests to an object's other headers, if those leave room, and says if it did. */
  static boolean add(Map<String, String> others, Digests digests, String md5) {
    int bytes =
        others.entrySet().stream()
            .mapToInt(header -> header.getKey().length() + header.getValue().getBytes(UTF_8).length)
            .sum();
    Map<String, String> own =
        others.size() > ROOMY_COUNT || bytes > ROOMY_BYTES ? Map.of() : headers(digests, md5);
    others.putAll(own);
    return !own.isEmpty();
  }

  static Map<String, String> headers(Digests digests, String md5) {
    Map<String, String> headers = new TreeMap<>();
    digests.checksum().ifPresent(checksum -> headers.put(CHECKSUM, md5 + " " + checksum.encoded()));
    digests
        .uploadId()
        .ifPresent(id -> headers.put(PARTS, md5 + " " + id + runsOf(digests.parts())));
    headers.values().removeIf(value -> value.length() > MAX_VALUE_BYTES);
    return headers;
  }

  /** {@code header} gives the empty string for one that is absent. */
  static Digests read(UnaryOperator<String> header, String md5, long size) {
    Optional<Checksum> checksum =
        about(md5, header.apply(CHECKSUM)).stream().findFirst().flatMap(Checksum::decode);
    List<String> upload = about(md5, header.apply(PARTS));
    List<Digests.Part> parts = partsOf(upload.stream().skip(1).toList());
    return parts.isEmpty() || parts.stream().mapToLong(Digests.Part::size).sum() != size
        ? Digests.of(checksum)
        : new Digests(checksum, Optional.empty(), Optional.of(upload.get(0)), parts);
  }

  /** The value's other fields, or none if it is about other bytes. */
  private static List<String> about(String md5, String value) {
    List<String> fields = List.of(value.split(" ", -1));
    return fields.get(0).equals(md5) ? fields.subList(1, fields.size()) : List.of();
  }

  /** Parts mostly have one size, so they are written as in {@code 640x8388608 1x17}. */
  private static String runsOf(List<Digests.Part> parts) {
    StringBuilder runs = new StringBuilder();
    int start = 0;
    for (int end = 1; end <= parts.size(); end++) {
      if (end == parts.size() || parts.get(end).size() != parts.get(start).size()) {
        runs.append(' ').append(end - start).append('x').append(parts.get(start).size());
        start = end;
      }
    }
    return runs.toString();
  }

  private static List<Digests.Part> partsOf(List<String> runs) {
    List<Digests.Part> parts = new ArrayList<>();
    for (String text : runs) {
      Matcher run = RUN.matcher(text);
      if (!run.matches() || parts.size() + Integer.parseInt(run.group(1)) > MAX_PARTS) {
        return List.of();
      }
      Digests.Part part = new Digests.Part(Long.parseLong(run.group(2)), Optional.empty());
      parts.addAll(Collections.nCopies(Integer.parseInt(run.group(1)), part));
    }
    return parts;
  }
}
