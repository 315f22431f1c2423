/**
 * Keeps events until their webhooks have accepted them, and sends them to the origins that the
 * operator allows. It knows nothing of callers, tokens or guards, so it can name no person and
 * learn no ACP's address. It calls {@code settings}, {@code sql} and {@code sweep}.
 */
package dev.countersign.cp.webhook;
