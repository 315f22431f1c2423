package dev.countersign.cp.objects;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.multipart.MultipartUpload;
import dev.countersign.cp.objects.multipart.Part;
import dev.countersign.cp.store.StoreFailure.NoSuchUpload;
import io.smallrye.mutiny.Uni;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Unfinished uploads without a database. They do not expire, but a sweep takes all for abandoned.
 */
final class MemoryUploads implements UploadTable {
  private final Map<MultipartUpload, TreeMap<Integer, Part>> uploads = new HashMap<>();

  @Override
  public Uni<Boolean> add(MultipartUpload upload, int maxInAccount) {
    return later(
        () ->
            startingWith(Name.ofAccount(upload.name().account())).count() < maxInAccount
                && uploads.put(upload, new TreeMap<>()) == null);
  }

  @Override
  public Uni<Optional<MultipartUpload>> find(String id) {
    return later(() -> uploads.keySet().stream().filter(it -> it.id().equals(id)).findFirst());
  }

  @Override
  public Uni<List<MultipartUpload>> list(Name prefix, String afterName, String afterId, int limit) {
    return later(
        () ->
            startingWith(prefix)
                .filter(upload -> comesAfter(upload, afterName, afterId))
                .sorted(
                    Comparator.comparing((MultipartUpload it) -> it.name().object(), Name.ORDER)
                        .thenComparing(MultipartUpload::id))
                .limit(limit)
                .toList());
  }

  @Override
  public Uni<List<Part>> parts(MultipartUpload upload, int after, int limit) {
    return later(() -> partsOf(upload).filter(part -> part.number() > after).limit(limit).toList());
  }

  @Override
  public Uni<Optional<String>> putPart(MultipartUpload upload, Part part) {
    return later(() -> Optional.ofNullable(uploads.get(upload)).orElseThrow(NoSuchUpload::new))
        .map(parts -> Optional.ofNullable(parts.put(part.number(), part)).map(Part::handle));
  }

  @Override
  public Uni<List<String>> remove(MultipartUpload upload) {
    return later(() -> partsOf(upload).map(Part::handle).toList())
        .invoke(() -> uploads.remove(upload));
  }

  @Override
  public Uni<Long> bytesInBackend(String account) {
    return later(
        () ->
            inBackend()
                .filter(upload -> upload.name().account().equals(account))
                .flatMap(this::partsOf)
                .mapToLong(Part::size)
                .sum());
  }

  @Override
  public Uni<List<MultipartUpload>> sweep(int limit) {
    return later(() -> inBackend().limit(limit).toList());
  }

  private Stream<MultipartUpload> inBackend() {
    return uploads.keySet().stream().filter(upload -> upload.backendId().isPresent());
  }

  private Stream<MultipartUpload> startingWith(Name prefix) {
    return uploads.keySet().stream().filter(it -> it.name().path().startsWith(prefix.path()));
  }

  private Stream<Part> partsOf(MultipartUpload upload) {
    return uploads.getOrDefault(upload, new TreeMap<>()).values().stream();
  }

  private static boolean comesAfter(MultipartUpload upload, String name, String id) {
    int order = Name.ORDER.compare(upload.name().object(), name);
    return order > 0 || (order == 0 && !id.isEmpty() && upload.id().compareTo(id) > 0);
  }

  private static <T> Uni<T> later(Supplier<T> result) {
    return Uni.createFrom().item(result);
  }
}
