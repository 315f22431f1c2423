package dev.countersign.cp.door.swift;

import dev.countersign.cp.door.MetadataHeaders;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.large.LargeObjects;
import dev.countersign.cp.objects.large.Manifest;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.MetadataLimits;
import dev.countersign.cp.store.Upload;
import dev.countersign.protocol.Wire;
import dev.countersign.service.http.Answer;
import io.quarkus.runtime.annotations.RegisterForReflection;
import java.util.Map;

/** The answer of {@code /info}: the features and limits that Swift's clients look for. */
@RegisterForReflection
record Capabilities(
    Swift swift,
    Slo slo,
    Dlo dlo,
    Bulk bulkDelete,
    Map<String, String> accountQuotas,
    Map<String, String> containerQuotas,
    Map<String, String> objectVersioning,
    Countersign countersign)
    implements Answer {
  /** The release of Swift that the differential test compares with. */
  private static final String SWIFT_VERSION = "2.30.1";

  static final Capabilities OURS =
      new Capabilities(
          new Swift(
              SWIFT_VERSION,
              /* strictCorsMode= */ true,
              /* allowAccountManagement= */ false,
              /* accountAutocreate= */ false,
              Upload.MAX_BYTES,
              MetadataLimits.MAX_NAME_BYTES,
              MetadataLimits.MAX_VALUE_BYTES,
              MetadataLimits.MAX_COUNT,
              MetadataLimits.MAX_TOTAL_BYTES,
              MetadataHeaders.MAX_HEADER_BYTES,
              Name.MAX_ACCOUNT_BYTES,
              Name.MAX_CONTAINER_BYTES,
              Name.MAX_OBJECT_BYTES,
              ListingQuery.MAX_LIMIT,
              ListingQuery.MAX_LIMIT),
          new Slo(
              Manifest.MAX_SEGMENTS,
              Manifest.MAX_BYTES,
              /* minSegmentSize= */ 1,
              /* allowAsyncDelete= */ false),
          new Dlo(LargeObjects.MAX_TOTAL_SEGMENTS),
          new Bulk(BulkDelete.MAX_NAMES),
          Map.of(),
          Map.of(),
          Map.of(),
          new Countersign(Wire.DESCRIPTOR_PATH, Wire.MAX_TOKENS_PER_REQUEST));

  @RegisterForReflection
  record Swift(
      String version,
      boolean strictCorsMode,
      boolean allowAccountManagement,
      boolean accountAutocreate,
      long maxFileSize,
      int maxMetaNameLength,
      int maxMetaValueLength,
      int maxMetaCount,
      int maxMetaOverallSize,
      int maxHeaderSize,
      int maxAccountNameLength,
      int maxContainerNameLength,
      int maxObjectNameLength,
      int accountListingLimit,
      int containerListingLimit) {}

  /** Static large objects. */
  @RegisterForReflection
  record Slo(
      int maxManifestSegments, int maxManifestSize, int minSegmentSize, boolean allowAsyncDelete) {}

  /** Dynamic large objects. */
  @RegisterForReflection
  record Dlo(int maxSegments) {}

  @RegisterForReflection
  record Bulk(int maxDeletesPerRequest) {}

  @RegisterForReflection
  record Countersign(String descriptor, int maxTokensPerRequest) {}
}
