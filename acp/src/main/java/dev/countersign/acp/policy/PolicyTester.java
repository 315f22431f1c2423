package dev.countersign.acp.policy;

import dev.countersign.acp.audit.Audit;
import dev.countersign.acp.audit.Event;
import dev.countersign.acp.audit.EventType;
import dev.countersign.acp.identity.Attributes;
import dev.countersign.acp.identity.Caller;
import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Names;
import dev.countersign.acp.identity.Profile;
import dev.countersign.acp.identity.SignInMethod;
import dev.countersign.acp.identity.UserLookup;
import dev.countersign.acp.policy.engine.PolicyInput;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.JsonInput;
import dev.countersign.protocol.Times;
import dev.countersign.protocol.VerifyingKey;
import dev.countersign.service.problem.Refusal.NotFound;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;

/** Tries a policy on a user, and signs nothing. */
@Singleton
class PolicyTester {
  private static final int MAX_GROUPS = 1000;

  private final ParsedPolicies parsed;
  private final UserLookup users;
  private final Audit audit;
  private final InstantSource clock;

  PolicyTester(ParsedPolicies parsed, UserLookup users, Audit audit, InstantSource clock) {
    this.parsed = parsed;
    this.users = users;
    this.audit = audit;
    this.clock = clock;
  }

  Uni<TestResult> run(Caller caller, PolicyHead head, JsonInput body) {
    body.only("user", "groups", "attributes", "method", "time", "address", "cp");
    return userIn(body)
        .map(user -> inputFor(user, caller, body))
        .chain(input -> evaluate(caller, head, input));
  }

  private PolicyInput inputFor(Identity user, Caller caller, JsonInput body) {
    return new PolicyInput(
        Optional.of(user),
        Optional.empty(),
        body.optional("time").map(time -> time.text(Times::parse)).orElseGet(clock::instant),
        body.optional("address").map(address -> address.text(64)).orElse(caller.address()),
        body.optional("cp").map(cp -> cp.text(VerifyingKey::checkThumbprint)).orElse(""));
  }

  private Uni<TestResult> evaluate(Caller caller, PolicyHead head, PolicyInput input) {
    Event event = Event.by(caller, EventType.POLICY_TEST).about(input.user().orElseThrow().name());
    return parsed
        .find(head.id())
        .map(found -> found.orElseThrow(Policies::notFound))
        .call(policy -> audit.record(policy.on(event)))
        .chain(
            policy -> parsed.decide(policy, input).map(it -> TestResult.of(it, policy.revision())));
  }

  /** The user as its source has it now, with whatever the request states instead. */
  private Uni<Identity> userIn(JsonInput body) {
    String name = body.required("user").text(Names::anyUser);
    Optional<Set<String>> groups =
        body.optional("groups")
            .map(
                list -> Set.copyOf(list.list(0, MAX_GROUPS, group -> group.text(Names::anyGroup))));
    return users
        .find(name)
        .map(
            found -> {
              if (found.isEmpty() && groups.isEmpty()) {
                throw new NotFound(
                    "this user is unknown or disabled, or is known only by its tokens; to make one up, give \"groups\"");
              }
              return withOverrides(found.orElseGet(() -> madeUp(name)), groups, body);
            });
  }

  private Identity madeUp(String name) {
    SignInMethod method = users.methodOf(name);
    return new Identity(
        UUID.randomUUID(),
        method == SignInMethod.LDAP ? Names.folded(name) : name,
        new Profile(Set.of(), Json.object()),
        Set.of(),
        method);
  }

  private static Identity withOverrides(
      Identity user, Optional<Set<String>> groups, JsonInput body) {
    Profile grouped =
        groups
            .map(names -> user.profile().withGroups(inSourceForm(names, user)))
            .orElse(user.profile());
    return new Identity(
        user.id(),
        user.name(),
        body.optional("attributes")
            .map(Attributes::check)
            .map(grouped::withAttributes)
            .orElse(grouped),
        Set.of(),
        body.optional("method")
            .map(method -> method.text(SignInMethod::fromWireName))
            .orElse(user.method()));
  }

  /** The groups as the user's source would give them. */
  private static Set<String> inSourceForm(Set<String> groups, Identity user) {
    return user.ignoresCase()
        ? groups.stream().map(Names::directoryGroup).collect(Collectors.toSet())
        : groups;
  }
}
