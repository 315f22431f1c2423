/**
 * The settings of containers that the CP keeps itself, whatever the store: CORS rules, tags,
 * lifecycle rules and notifications. It knows nothing of what a setting means. It calls {@code
 * access}, {@code store}, {@code cache} and {@code sql}, and no other part of {@code objects}.
 */
package dev.countersign.cp.objects.settings;
