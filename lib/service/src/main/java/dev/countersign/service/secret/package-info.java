/**
 * Authenticates and encrypts the small values that a client carries for a service, such as cookies.
 * It calls only the protocol library.
 */
package dev.countersign.service.secret;
