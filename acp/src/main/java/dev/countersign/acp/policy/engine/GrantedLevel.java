package dev.countersign.acp.policy.engine;

/** What a policy grants: a level, for a number of seconds. */
public record GrantedLevel(int level, int lifetime) {}
