package dev.countersign.client;

import java.net.URI;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;

/** What all calls to one CP share. The session is a CP user's: an owner's, or one to be billed. */
record CpLink(
    URI origin,
    Transport transport,
    @Nullable SessionKeeper session,
    TokenCache tokens,
    Grants grants,
    MessageReporter reporter,
    InstantSource clock) {}
