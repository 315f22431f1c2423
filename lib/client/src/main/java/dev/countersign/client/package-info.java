/**
 * The Java client. Start with {@link dev.countersign.client.CountersignClient}, which is built for
 * one user and leads to everything else.
 *
 * <ul>
 *   <li>{@link dev.countersign.client.Storage} reads and writes objects. When a CP answers with a
 *       challenge, the client has it countersigned and repeats the request.
 *   <li>{@link dev.countersign.client.Versions} lists, reads and restores their versions.
 *   <li>{@link dev.countersign.client.Guards} sets an owner's guards, and {@link
 *       dev.countersign.client.Acp} manages users and policies.
 *   <li>{@link dev.countersign.client.Location} names an account, a container or an object.
 *   <li>A refusal or a failure of a service is a {@link
 *       dev.countersign.client.CountersignException}.
 * </ul>
 *
 * <p>The public classes stay compatible from release to release. The package calls {@code protocol}
 * and the JDK's HTTP client.
 */
package dev.countersign.client;
