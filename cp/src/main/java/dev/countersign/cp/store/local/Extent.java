package dev.countersign.cp.store.local;

import dev.countersign.cp.store.ByteRange;
import java.nio.file.Path;

/** A file, and the range of a blob that it holds. */
record Extent(Path file, ByteRange range, int crc32c) {}
