package dev.countersign.cp.store.swift;

import dev.countersign.cp.store.Digests;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.remote.StreamDigest;
import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The digests of an upload, which are known only at its body's end. They go with the PUT if the
 * body was gathered first, and otherwise need a POST after it.
 */
final class PendingDigests {
  private final StreamDigest digest = new StreamDigest();
  private final Upload upload;
  private final Map<String, String> headers;
  private boolean added;

  /** The digests are added to {@code headers}, which are those of the PUT. */
  PendingDigests(Upload upload, Map<String, String> headers) {
    this.upload = upload;
    this.headers = headers;
  }

  /** An upload that has no digests is spared the MD5. */
  Multi<Buffer> watching(Multi<Buffer> body) {
    boolean hasDigests =
        upload.digesting().algorithm().isPresent() || !upload.digests().equals(Digests.NONE);
    return hasDigests ? digest.checking(body, Optional.empty()) : body;
  }

  /** Says whether this call has added them. */
  boolean addIfKnown() {
    if (added || digest.md5().isEmpty()) {
      return false;
    }
    added = true;
    return SwiftDigests.add(headers, upload.digests(), digest.md5());
  }

  /** The headers for a POST, which replaces all metadata. Empty if none is needed. */
  Optional<Map<String, String>> remaining() {
    if (!addIfKnown()) {
      return Optional.empty();
    }
    Map<String, String> metadata = new TreeMap<>(headers);
    metadata.keySet().removeIf(name -> name.equals("If-None-Match") || name.equals("ETag"));
    return Optional.of(metadata);
  }
}
