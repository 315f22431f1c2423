package dev.countersign.acp.policy.engine;

import java.util.List;
import java.util.Optional;

/**
 * A policy's answer, and how it came about.
 *
 * @param granted empty for a denial
 * @param passedOver for each rule before the deciding one, why it does not match
 */
public record Evaluation(Optional<GrantedLevel> granted, String reason, List<String> passedOver) {}
