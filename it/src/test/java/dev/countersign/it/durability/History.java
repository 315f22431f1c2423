package dev.countersign.it.durability;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.ListObjectVersionsResponse;

/**
 * One key's versions and delete markers, from the oldest to the newest.
 *
 * @param contents the MD5 of what each version gives when it is read, or {@link #MARKER}
 */
record History(List<String> ids, List<String> contents) {
  static final String MARKER = "marker";

  /** Asks for pages of one, since the client sorts versions and markers into separate lists. */
  static History read(S3Client s3, String bucket, String key) {
    History history = new History(new ArrayList<>(), new ArrayList<>());
    for (ListObjectVersionsResponse page :
        s3.listObjectVersionsPaginator(list -> list.bucket(bucket).prefix(key).maxKeys(1))) {
      page.deleteMarkers()
          .forEach(marker -> history.prepend(marker.versionId(), MARKER, marker.isLatest()));
      page.versions()
          .forEach(
              version -> {
                String id = version.versionId();
                String text =
                    s3.getObjectAsBytes(get -> get.bucket(bucket).key(key).versionId(id))
                        .asUtf8String();
                history.prepend(id, Texts.md5(text), version.isLatest());
              });
    }
    return history;
  }

  private void prepend(String id, String content, boolean isLatest) {
    assertThat(isLatest).as("whether %s is the latest", id).isEqualTo(ids.isEmpty());
    ids.add(0, id);
    contents.add(0, content);
  }
}
