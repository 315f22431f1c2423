package dev.countersign.cp.objects;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.guard.GuardTable;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.Scope;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.PolicyAddresses;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Refusal.Conflict;
import dev.countersign.service.problem.Refusal.Invalid;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;

/** Refuses a guard that would not do what its owner is likely to mean. */
@Singleton
public class GuardReview {
  private final GuardTable guards;
  private final FolderLookup folderLookup;

  GuardReview(GuardTable guards, FolderLookup folderLookup) {
    this.guards = guards;
    this.folderLookup = folderLookup;
  }

  /** {@code howToInsist} is a sentence that ends each refusal. */
  public Uni<Void> check(Caller owner, Name name, Guard guard, String howToInsist) {
    return guards
        .find(Scope.of(name))
        .invoke(present -> checkPolicies(guard, present, howToInsist))
        .chain(
            present ->
                present.filter(it -> differsOnlyInKeys(it, guard)).isPresent()
                    ? Uni.createFrom().voidItem()
                    : checkName(owner, name, howToInsist));
  }

  /** Why a guard on this name covers nothing, given its {@link FolderLookup#namesake}. */
  public static String complaint(Name name, Name meant) {
    return (meant.isFolder()
            ? "%s is a folder, so a guard on %s, with no slash, covers nothing in it"
            : "%s is an object, so a guard on the folder %s does not cover it")
        .formatted(meant.inAccount(), name.inAccount());
  }

  private Uni<Void> checkName(Caller owner, Name name, String howToInsist) {
    return folderLookup
        .namesake(owner, name)
        // An owner must be able to close a folder while its store is away.
        .onFailure(failure -> failure instanceof Failure && name.isFolder())
        .recoverWithItem(Optional.empty())
        .invoke(namesake -> namesake.ifPresent(meant -> refuse(name, meant, howToInsist)))
        .replaceWithVoid();
  }

  private static void refuse(Name name, Name meant, String howToInsist) {
    throw new Conflict(
            "%s; did you mean %s? %s"
                .formatted(complaint(name, meant), meant.inAccount(), howToInsist))
        .withMember("suggestion", TextNode.valueOf(meant.inAccount()));
  }

  /** A URI that the guard has already passes, so that its other rules can be edited. */
  private static void checkPolicies(Guard guard, Optional<Guard> present, String howToInsist) {
    List<String> accepted =
        present.stream().flatMap(it -> it.rules().stream()).map(GuardRule::policy).toList();
    for (int i = 0; i < guard.rules().size(); i++) {
      String policy = guard.rules().get(i).policy();
      Optional<String> slip = PolicyAddresses.slipIn(policy);
      if (slip.isPresent() && !accepted.contains(policy)) {
        throw new Invalid(
            InvalidInputException.at(
                "rules[" + i + "].policy", ": " + slip.get() + " " + howToInsist));
      }
    }
  }

  /** A key rotation rewrites every guard, and must not stop at one. */
  private static boolean differsOnlyInKeys(Guard present, Guard next) {
    return !present.equals(next) && withoutKeys(present).equals(withoutKeys(next));
  }

  private static List<?> withoutKeys(Guard guard) {
    return List.of(
        guard.require(),
        guard.publicOperations(),
        guard.inherits(),
        guard.rules().stream().map(rule -> List.of(rule.policy(), rule.allow())).toList());
  }
}
