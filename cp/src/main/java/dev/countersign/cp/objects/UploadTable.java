package dev.countersign.cp.objects;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.multipart.MultipartUpload;
import dev.countersign.cp.objects.multipart.Part;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;

/** Unfinished uploads and their parts. It checks no permit, so only this package uses it. */
interface UploadTable {
  /** Says whether the account had room for another. */
  Uni<Boolean> add(MultipartUpload upload, int maxInAccount);

  /** Empty also for an upload that has expired. */
  Uni<Optional<MultipartUpload>> find(String id);

  /** In the order of names and then of ids. Ids sort by the time at which the upload started. */
  Uni<List<MultipartUpload>> list(Name prefix, String afterName, String afterId, int limit);

  /** The parts with a number above {@code after}, in order. */
  Uni<List<Part>> parts(MultipartUpload upload, int after, int limit);

  /**
   * Gives the object of the part that this one replaces. Fails with {@code NO_UPLOAD} if the upload
   * has ended.
   */
  Uni<Optional<String>> putPart(MultipartUpload upload, Part part);

  /** Gives the objects of its parts. */
  Uni<List<String>> remove(MultipartUpload upload);

  /** The size of the account's parts that lie in its backend's own uploads, and so in no total. */
  Uni<Long> bytesInBackend(String account);

  /**
   * Removes the uploads that have expired, whose parts expire with them. Those that a backend has
   * yet to abort stay, and some of them are given.
   */
  Uni<List<MultipartUpload>> sweep(int limit);
}
