/**
 * Reads policies and guards from JSON or YAML files, as people save them. It calls {@code
 * terminal}, and contacts no service.
 */
package dev.countersign.cli.document;
