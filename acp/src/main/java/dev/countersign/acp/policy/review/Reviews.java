package dev.countersign.acp.policy.review;

import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.KnownNames;
import dev.countersign.acp.identity.Role;
import dev.countersign.acp.identity.UserLookup;
import dev.countersign.acp.settings.AcpSettings;
import dev.countersign.acp.settings.DirectorySettings;
import dev.countersign.acp.settings.IssuerSettings;
import dev.countersign.protocol.Json;
import dev.countersign.service.limit.Workers;
import dev.countersign.service.problem.Failure;
import dev.countersign.service.problem.Fault;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Looks for likely mistakes in valid policies. It never changes what a policy decides. */
@Singleton
public class Reviews {
  private static final int MAX_FINDINGS = 20;
  private static final int MAX_WAITING = 128;

  private final KnownNames known;
  private final UserLookup users;
  private final Set<String> directories;
  private final Set<String> issuers;
  private final LiteralCheck literals = new LiteralCheck();
  private final Workers workers = new Workers("policy review", 1, MAX_WAITING);

  Reviews(KnownNames known, UserLookup users, AcpSettings settings) {
    this.known = known;
    this.users = users;
    this.directories =
        settings.directories().stream().map(DirectorySettings::source).collect(Collectors.toSet());
    this.issuers =
        settings.issuers().stream().map(IssuerSettings::source).collect(Collectors.toSet());
  }

  /** Reviews documents for one request, one after the other. It reads the known names once. */
  public Function<String, Uni<List<Finding>>> reviewerFor(Identity user) {
    Uni<Roster> roster = Uni.createFrom().deferred(this::loadRoster).memoize().indefinitely();
    return document -> review(document, roster, user);
  }

  private Uni<List<Finding>> review(String document, Uni<Roster> roster, Identity user) {
    return workers
        .call(() -> Outline.of(Json.parse(document), literals))
        .chain(
            outline ->
                checkNames(roster, outline.mentions(), user)
                    .map(ofNames -> worstOf(outline.findings(), ofNames)));
  }

  static List<Finding> worstOf(List<Finding> some, List<Finding> more) {
    return Stream.concat(some.stream(), more.stream())
        .distinct()
        .sorted(Comparator.comparing((Finding it) -> !it.serious()).thenComparing(Finding::rule))
        .limit(MAX_FINDINGS)
        .toList();
  }

  private Uni<List<Finding>> checkNames(Uni<Roster> roster, List<Mention> mentions, Identity user) {
    if (mentions.isEmpty()) {
      return Uni.createFrom().item(List.of());
    }
    boolean isAdmin = user.has(Role.ADMIN);
    return roster
        .call(names -> askDirectories(names, mentions))
        .chain(
            names ->
                workers.call(() -> new NameCheck(names, mentions, isAdmin).findings(MAX_FINDINGS)));
  }

  private Uni<Roster> loadRoster() {
    return known.users().chain(this::withGroups);
  }

  private Uni<Roster> withGroups(List<String> userNames) {
    return known
        .groups()
        .chain(groups -> workers.call(() -> new Roster(userNames, groups, directories, issuers)));
  }

  /** While a directory is away its names count as unknown, so that policies can still be edited. */
  private Uni<Void> askDirectories(Roster roster, List<Mention> mentions) {
    return workers
        .call(() -> roster.nextLookups(mentions))
        .onItem()
        .transformToMulti(Multi.createFrom()::iterable)
        .onItem()
        .transformToUniAndConcatenate(name -> ask(roster, name))
        .onItem()
        .ignoreAsUni();
  }

  private Uni<?> ask(Roster roster, String name) {
    if (!roster.mayAskAbout(name)) {
      return Uni.createFrom().voidItem();
    }
    return users
        .find(name)
        .invoke(found -> found.ifPresent(roster::add))
        .onFailure(Fault.class)
        .invoke(() -> roster.stopAskingAbout(name))
        .onFailure(Failure.class)
        .recoverWithNull();
  }
}
