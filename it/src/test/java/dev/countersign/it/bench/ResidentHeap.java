package dev.countersign.it.bench;

import dev.countersign.it.support.Jcmd;
import dev.countersign.it.support.Server;
import dev.countersign.it.support.Testbed;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LongSummaryStatistics;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The part of a JVM's resident size that is Java heap. A heap's pages stay resident once they have
 * been used, so this part may rise up to the heap's limit with no leak.
 */
final class ResidentHeap {
  private static final Pattern ADDRESS = Pattern.compile("0x(\\p{XDigit}+)");
  private static final Pattern MAPPING = Pattern.compile("(\\p{XDigit}+)-\\p{XDigit}+ ");

  private ResidentHeap() {}

  static long mibOf(Server<?> server) {
    LongSummaryStatistics heap =
        ADDRESS
            .matcher(Jcmd.run(server, "GC.heap_info"))
            .results()
            .mapToLong(address -> Long.parseUnsignedLong(address.group(1), 16))
            .summaryStatistics();
    Path mappings = Path.of("/proc", Long.toString(server.pid()), "smaps");
    long kib = 0;
    boolean inHeap = false;
    for (String line : Testbed.unchecked(() -> Files.readAllLines(mappings))) {
      Matcher mapping = MAPPING.matcher(line);
      if (mapping.lookingAt()) {
        long start = Long.parseUnsignedLong(mapping.group(1), 16);
        inHeap = start >= heap.getMin() && start < heap.getMax();
      } else if (inHeap && line.startsWith("Rss:")) {
        kib += Long.parseLong(line.replaceAll("\\D", ""));
      }
    }
    return kib / 1024;
  }
}
