package dev.countersign.cp.store.s3;

import dev.countersign.cp.name.Name;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.remote.RemoteStores;
import dev.countersign.cp.store.sidecar.Backend.Item;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.PercentCoding;
import dev.countersign.service.outbound.Reply;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** S3's listings, page by page. One that is cut off, malformed or endless fails. */
record S3Pages(S3Link s3) {
  /** S3 gives empty pages while it passes over the markers of deleted objects. */
  static final int MAX_EMPTY_PAGES = 1000;

  /** The containers, each with the time when it was made. */
  Uni<Map<String, Instant>> buckets(Name account) {
    return pages(account, Map.of(), this::bucketsIn)
        .collect()
        .in(
            HashMap::new,
            (all, page) -> page.forEach(bucket -> all.put(bucket.name(), bucket.modified())));
  }

  /** The keys and folders of each page, in no order. An empty parameter is left out. */
  Multi<List<Item>> keys(Name name, String prefix, Map<String, String> more) {
    Map<String, String> parameters = new HashMap<>(more);
    parameters.putAll(Map.of("list-type", "2", "encoding-type", "url", "prefix", prefix));
    parameters.values().removeIf(String::isEmpty);
    return pages(name.containerName(), parameters, this::keysIn)
        .map(page -> page.stream().filter(item -> item.name().startsWith(prefix)).toList());
  }

  /** The key that the store lists first. */
  Uni<Optional<String>> firstKey(Name name, String prefix, String after) {
    return keys(name, prefix, Map.of("start-after", after, "max-keys", "1"))
        .filter(page -> !page.isEmpty())
        .toUni()
        .map(page -> Optional.ofNullable(page).map(found -> found.get(0).name()));
  }

  /** The token is empty on the last page. */
  private record Page(List<Item> items, String token) {}

  private Multi<List<Item>> pages(
      Name name, Map<String, String> parameters, Function<Reply, Page> reader) {
    return Multi.createBy()
        .repeating()
        .uni(
            () -> new Progress(parameters),
            progress ->
                s3.send("GET", name, progress.query)
                    .map(reply -> read(reply, reader))
                    .invoke(progress::advance))
        .whilst(page -> !page.token().isEmpty())
        .map(Page::items);
  }

  private Page read(Reply reply, Function<Reply, Page> reader) {
    try {
      return reader.apply(reply);
    } catch (NumberFormatException | DateTimeParseException | InvalidInputException e) {
      throw s3.unexpected("a listing holds a malformed name, size or time");
    }
  }

  private Page bucketsIn(Reply reply) {
    Element page = s3.result(reply, "ListAllMyBucketsResult");
    List<Item> containers = new ArrayList<>();
    for (Element bucket : page.first("Buckets").map(all -> all.all("Bucket")).orElse(List.of())) {
      Instant made = Instant.parse(bucket.text("CreationDate"));
      Buckets.containerOf(required(bucket, "Name"))
          .ifPresent(name -> containers.add(new Item(name, "", 0, made, "", Optional.empty())));
    }
    return new Page(containers, page.text("ContinuationToken"));
  }

  private Page keysIn(Reply reply) {
    Element page = s3.result(reply, "ListBucketResult");
    UnaryOperator<String> decode = keyDecoder(page);
    List<Item> items = new ArrayList<>();
    for (Element folder : page.all("CommonPrefixes")) {
      items.add(Item.folder(decode.apply(required(folder, "Prefix"))));
    }
    for (Element object : page.all("Contents")) {
      long size = Long.parseLong(object.text("Size"));
      if (size < 0) {
        throw s3.unexpected("a listing holds a negative size");
      }
      // The ETag of an object under a KMS or customer key looks like an MD5 too, and is none.
      items.add(
          new Item(
              decode.apply(required(object, "Key")),
              RemoteStores.version(object.text("ETag")),
              size,
              Instant.parse(object.text("LastModified")),
              "",
              Optional.empty(),
              Item.CURRENT,
              Protection.NONE));
    }
    boolean isLast = required(page, "IsTruncated").equals("false");
    return new Page(items, isLast ? "" : required(page, "NextContinuationToken"));
  }

  static UnaryOperator<String> keyDecoder(Element page) {
    return key ->
        page.text("EncodingType").equals("url") ? PercentCoding.decode(key.replace('+', ' ')) : key;
  }

  String required(Element parent, String child) {
    String text = parent.text(child);
    if (text.isEmpty()) {
      throw s3.unexpected("a listing lacks " + child);
    }
    return text;
  }

  private final class Progress {
    final Map<String, String> query;
    private final Set<String> tokens = new HashSet<>();
    private int emptyPages;

    Progress(Map<String, String> parameters) {
      query = new HashMap<>(parameters);
    }

    void advance(Page page) {
      emptyPages = page.items().isEmpty() ? emptyPages + 1 : 0;
      if (!tokens.add(page.token()) || emptyPages > MAX_EMPTY_PAGES) {
        throw s3.unexpected("a listing does not advance");
      }
      query.put("continuation-token", page.token());
    }
  }
}
