package dev.countersign.it.differential.s3;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import software.amazon.awssdk.core.ResponseBytes;
import software.amazon.awssdk.core.SdkPojo;
import software.amazon.awssdk.core.SdkResponse;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** MinIO or the CP, with the ids that it has given out. Two sides that agree number them alike. */
final class Side {
  /** A version or an upload. */
  record Known(String bucket, String key, String id) {}

  final S3Client s3;
  final List<Known> versions = new ArrayList<>();
  final List<Known> uploads = new ArrayList<>();
  private final List<String> ids = new ArrayList<>();

  Side(S3Client s3) {
    this.s3 = s3;
  }

  /** All that the SDK shows its caller, by path, with neither times nor ids in it. */
  Map<String, String> observe(Function<Side, Object> call) {
    Map<String, String> seen = new TreeMap<>();
    try {
      Object answer = call.apply(this);
      if (answer instanceof ResponseBytes<?> download) {
        seen.put("Body", download.asUtf8String());
        answer = download.response();
      }
      seen.put("Status", Integer.toString(((SdkResponse) answer).sdkHttpResponse().statusCode()));
      flatten("", answer, seen);
    } catch (S3Exception refusal) {
      seen.put("Status", Integer.toString(refusal.statusCode()));
      seen.put("Code", String.valueOf(refusal.awsErrorDetails().errorCode()));
    }
    return seen;
  }

  private void flatten(String path, Object value, Map<String, String> seen) {
    if (value instanceof SdkPojo structure) {
      String prefix = path.isEmpty() ? "" : path + ".";
      structure
          .sdkFields()
          .forEach(
              field -> flatten(prefix + field.memberName(), field.getValueOrDefault(value), seen));
    } else if (value instanceof List<?> list) {
      for (int i = 0; i < list.size(); i++) {
        flatten(path + "." + i, list.get(i), seen);
      }
    } else if (value instanceof Map<?, ?> map) {
      map.forEach((name, entry) -> seen.put(path + "." + name, entry.toString()));
    } else if (value instanceof Instant) {
      seen.put(path, "TIME");
    } else if (value != null && !value.toString().isEmpty()) {
      seen.put(
          path, path.matches(".*(Version|Upload)Id(Marker)?") ? number(value) : value.toString());
    }
  }

  private String number(Object id) {
    if (id.equals("null")) {
      return "null";
    }
    if (!ids.contains(id.toString())) {
      ids.add(id.toString());
    }
    return "#" + ids.indexOf(id.toString());
  }
}
