package dev.countersign.cp.door.swift;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.protocol.Wire;
import dev.countersign.service.http.AnswerJson;
import org.junit.jupiter.api.Test;

class CapabilitiesTest {
  @Test
  void infoHasTheMembersThatSwiftsClientsRead() {
    assertThat(AnswerJson.of(Capabilities.OURS))
        .hasToString(
            """
            {"swift":{"version":"2.30.1","strict_cors_mode":true,"allow_account_management":false,\
            "account_autocreate":false,"max_file_size":5368709122,"max_meta_name_length":128,\
            "max_meta_value_length":256,"max_meta_count":90,"max_meta_overall_size":4096,\
            "max_header_size":8192,"max_account_name_length":256,"max_container_name_length":256,\
            "max_object_name_length":1024,"account_listing_limit":10000,"container_listing_limit":10000},\
            "slo":{"max_manifest_segments":1000,"max_manifest_size":2097152,"min_segment_size":1,\
            "allow_async_delete":false},"dlo":{"max_segments":10000},\
            "bulk_delete":{"max_deletes_per_request":10000},"account_quotas":{},"container_quotas":{},\
            "object_versioning":{},"countersign":{"descriptor":"%s","max_tokens_per_request":%d}}"""
                .formatted(Wire.DESCRIPTOR_PATH, Wire.MAX_TOKENS_PER_REQUEST));
  }
}
