package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Assembly;
import dev.countersign.cp.store.BackendUploads;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.cp.store.remote.StreamDigest;
import dev.countersign.service.problem.Refusal.LengthRequired;
import io.smallrye.mutiny.Uni;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Map;

/** Passes a client's multipart upload on to S3, part for part. */
record S3Multiparts(S3Link s3, S3Uploads uploads) implements BackendUploads {
  @Override
  public Uni<String> start(Name name, Upload object) {
    Map<String, String> headers = s3.headersOf(object.attributes());
    headers.putAll(ProtectionHeaders.of(object.protection()));
    return uploads.start(name, headers);
  }

  @Override
  public Uni<Assembly.Part> putPart(Name name, String uploadId, int number, Upload content) {
    if (content.length().isEmpty()) {
      throw new LengthRequired("in this account's store, a part needs a Content-Length");
    }
    StreamDigest digest = new StreamDigest();
    Upload checked = content.withBody(digest.checking(content.body(), content.expectedEtag()));
    return Uni.createFrom()
        .item(() -> PartSplitter.undivided(checked))
        .chain(
            splitter ->
                splitter
                    .next()
                    .chain(
                        body ->
                            uploads.sendPart(name, uploadId, number, withStatedMd5(body, content)))
                    .onTermination()
                    .invoke(splitter::close))
        .map(
            etag ->
                new Assembly.Part(number, RemoteStores.version(etag), digest.size(), digest.md5()));
  }

  @Override
  public Uni<Void> abort(Name name, String uploadId) {
    return uploads.abort(name, uploadId);
  }

  /** A part that is streamed has no MD5 beforehand, unless its client has stated one. */
  private static PartBody withStatedMd5(PartBody body, Upload content) {
    return content
        .expectedEtag()
        .map(
            md5 ->
                new PartBody(
                    body.payload(),
                    Base64.getEncoder().encodeToString(HexFormat.of().parseHex(md5))))
        .orElse(body);
  }
}
