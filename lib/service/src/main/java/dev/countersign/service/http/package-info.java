/**
 * Reading requests and writing JSON answers, for both services: bodies within limits, queries,
 * paging, client addresses and request ids. It calls {@code problem}, {@code limit} and {@code
 * settings}.
 */
package dev.countersign.service.http;
