package dev.countersign.cp.door.swift;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.countersign.cp.door.MetadataHeaders;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.Metadata;
import dev.countersign.cp.objects.large.LargeObjects;
import dev.countersign.cp.objects.large.Manifest;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.Upload;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Wire;
import dev.countersign.service.http.Answers;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Router;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/** {@code /info} and {@code /healthcheck}, which need no credentials. */
@Singleton
public class InfoRoutes {
  void register(@Observes Router router) {
    ObjectNode info = capabilities();
    router
        .route("/info")
        .method(HttpMethod.GET)
        .method(HttpMethod.HEAD)
        .handler(context -> Answers.send(context.response(), 200, info));
    router
        .route("/healthcheck")
        .method(HttpMethod.GET)
        .method(HttpMethod.HEAD)
        .handler(context -> context.response().putHeader("Content-Type", "text/plain").end("OK"));
  }

  private static ObjectNode capabilities() {
    ObjectNode info = Json.object();
    info.putObject("swift")
        // The release of Swift that the differential test compares with.
        .put("version", "2.30.1")
        .put("strict_cors_mode", true)
        .put("allow_account_management", false)
        .put("account_autocreate", false)
        .put("max_file_size", Upload.MAX_BYTES)
        .put("max_meta_name_length", Metadata.MAX_NAME_BYTES)
        .put("max_meta_value_length", Metadata.MAX_VALUE_BYTES)
        .put("max_meta_count", Metadata.MAX_COUNT)
        .put("max_meta_overall_size", Metadata.MAX_TOTAL_BYTES)
        .put("max_header_size", MetadataHeaders.MAX_HEADER_BYTES)
        .put("max_account_name_length", Name.MAX_ACCOUNT_BYTES)
        .put("max_container_name_length", Name.MAX_CONTAINER_BYTES)
        .put("max_object_name_length", Name.MAX_OBJECT_BYTES)
        .put("account_listing_limit", ListingQuery.MAX_LIMIT)
        .put("container_listing_limit", ListingQuery.MAX_LIMIT);
    info.putObject("slo")
        .put("max_manifest_segments", Manifest.MAX_SEGMENTS)
        .put("max_manifest_size", Manifest.MAX_BYTES)
        .put("min_segment_size", 1)
        .put("allow_async_delete", false);
    info.putObject("dlo").put("max_segments", LargeObjects.MAX_TOTAL_SEGMENTS);
    info.putObject("bulk_delete").put("max_deletes_per_request", BulkDelete.MAX_NAMES);
    info.putObject("account_quotas");
    info.putObject("container_quotas");
    info.putObject("countersign")
        .put("descriptor", Wire.DESCRIPTOR_PATH)
        .put("max_tokens_per_request", Wire.MAX_TOKENS_PER_REQUEST);
    return info;
  }
}
