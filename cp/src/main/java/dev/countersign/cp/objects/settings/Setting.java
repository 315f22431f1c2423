package dev.countersign.cp.objects.settings;

import dev.countersign.protocol.Operation;
import java.util.function.Function;

/**
 * One kind of setting, of which each container has one value or none. Values must be immutable,
 * since requests share them.
 *
 * @param name the key in the table, which can never change
 * @param toRead what a caller needs on the container to see the value; a change needs {@code
 *     manage}
 */
public record Setting<T>(
    String name, Operation toRead, Function<String, T> decode, Function<T, String> encode) {}
