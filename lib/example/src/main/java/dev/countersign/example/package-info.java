/** A small program that shows the client library in use. It calls only {@code client}. */
package dev.countersign.example;
