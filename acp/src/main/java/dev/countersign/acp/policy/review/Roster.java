package dev.countersign.acp.policy.review;

import dev.countersign.acp.identity.Identity;
import dev.countersign.acp.identity.Names;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The names that one request compares policies with. It grows by what directories answer. */
final class Roster {
  private static final int MAX_ASKED_FOR_A_POLICY = 20;
  private static final int MAX_ASKED = 200;

  private final NameIndex users;
  private final NameIndex groups;
  private final NameIndex sources;
  private final Set<String> directories;
  private final Set<String> asked = new HashSet<>();
  private final Set<String> away = new HashSet<>();

  Roster(List<String> users, List<String> groups, Set<String> directories, Set<String> issuers) {
    this.users = new NameIndex(users, directories);
    this.groups = new NameIndex(groups, directories);
    this.sources =
        new NameIndex(
            Stream.of(Set.of(Names.LOCAL), directories, issuers).flatMap(Set::stream).toList(),
            Set.of());
    this.directories = directories;
  }

  NameIndex of(Mention.Kind kind) {
    return switch (kind) {
      case USER -> users;
      case GROUP -> groups;
      case SOURCE -> sources;
    };
  }

  /** The users to ask the directories for, since they may never have signed in. */
  List<String> nextLookups(List<Mention> mentions) {
    if (directories.isEmpty()) {
      return List.of();
    }
    List<String> names =
        mentions.stream()
            .filter(it -> it.kind() != Mention.Kind.SOURCE && !of(it.kind()).has(it.name()))
            .filter(
                it -> it.kind() == Mention.Kind.USER || (it.shutsOut() && Names.isLocal(it.name())))
            .flatMap(it -> Spelling.listed(it.name()).stream())
            .flatMap(this::inDirectories)
            .filter(name -> !users.has(name) && !asked.contains(name))
            .distinct()
            .limit(Math.min(MAX_ASKED_FOR_A_POLICY, MAX_ASKED - asked.size()))
            .toList();
    asked.addAll(names);
    return names;
  }

  void add(Identity user) {
    users.add(user.name());
    user.groups().forEach(groups::add);
    user.profile().groupDns().keySet().forEach(groups::add);
    user.profile().uncertainGroups().keySet().forEach(groups::add);
  }

  /** Each question to a directory that is away could wait for its time-out. */
  void stopAskingAbout(String name) {
    away.add(Names.sourceOf(name));
  }

  boolean mayAskAbout(String name) {
    return !away.contains(Names.sourceOf(name));
  }

  private Stream<String> inDirectories(String name) {
    boolean hasItsSource = !Names.isLocal(name) && sources.has(Names.sourceOf(name));
    return directories.stream()
        .filter(directory -> !hasItsSource || directory.equals(Names.sourceOf(name)))
        .flatMap(directory -> Names.within(directory, Names.ownPart(name)).stream());
  }
}
