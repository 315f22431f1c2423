package dev.countersign.service.http;

/**
 * A record that a route may send as its JSON body. {@link AnswerJson} says how it is written and
 * what it may hold. It must be annotated with {@code RegisterForReflection}, and so must each
 * record inside it.
 */
public interface Answer {}
