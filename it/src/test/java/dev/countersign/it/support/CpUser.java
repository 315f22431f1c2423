package dev.countersign.it.support;

/** A signed-in CP user, whose login is {@code account:user}. */
public record CpUser(String login, String key, String session) {}
