/**
 * What can go wrong, as types, and the answer that the JSON APIs give for each. Code throws a
 * {@link Refusal} or a {@link Fault}, and only a mapper such as {@link Problems} knows a status. It
 * calls nothing but the protocol library.
 */
package dev.countersign.service.problem;
