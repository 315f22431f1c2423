package dev.countersign.it.differential;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The accepted differences between real Swift and the CP. Each blanks out only what it excuses. */
enum Difference {
  /** The CP's errors are RFC 9457 problems that name their cause; Swift's are HTML or text. */
  ERROR_BODIES {
    @Override
    void excuse(Step step, Observation seen) {
      if (seen.status >= 400) {
        String etag = step.reads() && seen.status == 412 ? "|etag" : "";
        seen.headers
            .keySet()
            .removeIf(name -> !name.matches("content-range|access-control-allow-origin" + etag));
        seen.body = "";
      }
    }
  },

  /** Swift puts a sentence of HTML in some successes, and a type and a length on bodiless ones. */
  EMPTY_ANSWERS {
    @Override
    void excuse(Step step, Observation seen) {
      if (seen.status == 204
          || seen.status == 304
          || (!step.reads() && seen.status != 200)
          || step.method().equals("OPTIONS")) {
        seen.headers.remove("content-length");
        seen.headers.remove("content-type", "text/html; charset=UTF-8");
        seen.body = "";
      }
    }
  },

  /** Swift sends a report in chunks, to keep the connection alive meanwhile. */
  CHUNKED_REPORTS {
    @Override
    void excuse(Step step, Observation seen) {
      if (step.target().contains("bulk-delete")) {
        seen.headers.remove("content-length");
      }
    }
  },

  /** The CP adds these, so that uploaded pages cannot run script in its origin. */
  BROWSER_SAFETY {
    @Override
    void excuse(Step step, Observation seen) {
      seen.headers.keySet().removeAll(Set.of("x-content-type-options", "content-security-policy"));
    }
  },

  /**
   * A write with a wrong header is refused for that; Swift first looks for container and source.
   */
  WRITES_WITH_TWO_FAULTS {
    @Override
    void excuse(Step step, Observation seen) {
      boolean wrongHeader =
          step.headers().values().stream().anyMatch(value -> value.matches("5|never|v{257}"));
      if (wrongHeader && (seen.status == 404 || seen.status == 416)) {
        seen.status = 400;
        seen.headers.clear();
      }
    }
  },

  /** Both cut a far expiry to ten digits, but Swift's answer to a copy repeats the uncut one. */
  ECHOED_EXPIRY {
    @Override
    void excuse(Step step, Observation seen) {
      if (seen.headers.containsKey("x-copied-from")) {
        seen.headers.computeIfPresent("x-delete-at", (name, time) -> time.substring(0, 10));
      }
    }
  },

  /**
   * RFC 9110 gives Range a meaning only on a GET. Swift applies it to a large object's HEAD too.
   */
  RANGES_ON_HEAD {
    @Override
    void excuse(Step step, Observation seen) {
      if (step.method().equals("HEAD")
          && step.headers().containsKey("Range")
          && step.target().contains(Steps.LARGE)
          && seen.status != 404) {
        seen.status = 200;
        seen.headers.clear();
      }
    }
  },

  /** Going backwards with {@code path}, Swift skips a folder's marker if the folder holds more. */
  REVERSED_PATHS {
    @Override
    void excuse(Step step, Observation seen) {
      if (step.target().matches(".*reverse=(on|true).*path=.*")) {
        seen.headers.remove("content-length");
        seen.body = "";
        seen.status = seen.status == 204 ? 200 : seen.status;
      }
    }
  },

  /** The CP has no storage policies. */
  STORAGE_POLICIES {
    @Override
    void excuse(Step step, Observation seen) {
      seen.headers.keySet().removeIf(name -> name.contains("-storage-policy"));
    }
  },

  /**
   * Swift's account totals lag until a background job runs, and the peer's account also holds other
   * runs' data. The CP's are exact, and it keeps no time for an account.
   */
  ACCOUNT_TOTALS {
    @Override
    void excuse(Step step, Observation seen) {
      if (step.isForAccount() && step.reads()) {
        seen.headers
            .keySet()
            .removeIf(name -> name.matches("x-account-.*|x-(put-)?timestamp|accept-ranges"));
        seen.body = seen.body.replaceAll("(\"(count|bytes)\":|<(count|bytes) >)\\d+", "$1");
      }
    }
  },

  /** A stored static manifest holds times, and is spelt differently, so its size and MD5 differ. */
  STORED_MANIFESTS {
    @Override
    void excuse(Step step, Observation seen) {
      seen.headers.replace("x-manifest-etag", "MD5");
      if (step.target().contains("multipart-manifest=get")
          && step.reads()
          && seen.headers.containsKey("x-static-large-object")) {
        seen.headers.keySet().removeAll(Set.of("etag", "content-length"));
      }
      if (step.target().matches("/[^/?]*" + Steps.LARGE + "(\\?.*)?")) {
        seen.headers.replace("x-container-bytes-used", "BYTES");
        seen.body = seen.body.replaceAll("(\"hash\":\"|<hash >)\\w+", "$1");
      }
    }
  },

  /** The CP also has MOVE, and lets a page read the challenge. Swift lists these in any order. */
  CORS_LISTS {
    @Override
    void excuse(Step step, Observation seen) {
      for (String name :
          List.of(
              "allow", "access-control-allow-methods", "access-control-expose-headers", "vary")) {
        seen.headers.computeIfPresent(
            name,
            (header, list) ->
                Stream.of(list.split(", "))
                    .filter(word -> !word.matches("MOVE|www-authenticate"))
                    .sorted()
                    .toList()
                    .toString());
      }
    }
  };

  abstract void excuse(Step step, Observation seen);

  static String rest(Step step, Observation seen) {
    for (Difference difference : values()) {
      difference.excuse(step, seen);
    }
    return seen.toString();
  }
}
