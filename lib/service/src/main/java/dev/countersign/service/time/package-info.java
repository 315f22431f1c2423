/**
 * The one clock of a service. Everything else takes the time from it by injection, so that a test
 * can move it. This package calls no other.
 */
package dev.countersign.service.time;
