/**
 * What the pages of both services share: a browser's request with its cookies and its form, the
 * layout, and the round trip of a browser to an ACP and back.
 *
 * <p>A package that shows pages declares each of its templates, with the types of its parameters,
 * in a class named {@code Templates}, so that the build checks every expression.
 *
 * <p>It may call {@code http}, {@code problem}, {@code secret} and the protocol library.
 */
package dev.countersign.service.web;
