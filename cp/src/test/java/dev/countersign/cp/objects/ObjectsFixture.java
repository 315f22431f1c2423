package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.AccessFixture;
import dev.countersign.cp.access.Caller;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.account.Accounts;
import dev.countersign.cp.account.CpUser;
import dev.countersign.cp.account.MemoryAccounts;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.name.NameRules;
import dev.countersign.cp.name.Naming;
import dev.countersign.cp.name.Scope;
import dev.countersign.cp.objects.events.MemoryEvents;
import dev.countersign.cp.objects.settings.MemorySettings;
import dev.countersign.cp.store.Attributes;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.Md5;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Store;
import dev.countersign.cp.store.Upload;
import dev.countersign.cp.testing.Beans;
import dev.countersign.cp.testing.Calls;
import dev.countersign.cp.testing.TestClock;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import dev.countersign.protocol.Operation;
import dev.countersign.protocol.SigningKey;
import dev.countersign.service.problem.Failure;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The package {@code objects} with the real {@link Access}, over a store in memory. Each test
 * starts with the empty containers {@code a/c}, {@code a/d} and {@code b/c}, and with no guard.
 */
abstract class ObjectsFixture {
  static final String POLICY = "https://acp.example/p";
  static final SigningKey ACP_KEY = SigningKey.generate(Algorithm.EDDSA);
  static final Attributes PLAIN = typed("text/plain");

  private static final String OWNERS_SESSION = "AUTH_tk-owner";

  private final AccessFixture cp = new AccessFixture();

  final Access access = cp.access;
  final TestClock clock = cp.clock;
  final Map<Scope, Guard> guards = cp.guards.rows;
  final ContestedStore store = new ContestedStore(clock);
  final MemoryAccounts accounts = new MemoryAccounts();

  /** How the store is said to compare names. In truth it keeps them all apart. */
  NameRules nameRules = NameRules.EXACT;

  final Beans beans =
      MemoryEvents.boundTo(MemorySettings.boundTo(cp.beans))
          .bind(Store.class, store)
          .bind(Accounts.class, accounts)
          .bind(UploadTable.class, new MemoryUploads())
          .bind(Naming.class, new StatedNaming());

  final Reads reads = beans.get(Reads.class);
  final Writes writes = beans.get(Writes.class);
  final Copies copies = beans.get(Copies.class);
  final Moves moves = beans.get(Moves.class);
  final Deletes deletes = beans.get(Deletes.class);
  final Folders folders = beans.get(Folders.class);
  final Containers containers = beans.get(Containers.class);
  final Multiparts multiparts = beans.get(Multiparts.class);

  /** Owns the account {@code a}. */
  final Caller owner;

  ObjectsFixture() {
    cp.signIn(OWNERS_SESSION, new CpUser(1, "a", true));
    owner = cp.identify(Optional.of(OWNERS_SESSION), List.of());
    Stream.of("a/c", "a/d", "b/c")
        .forEach(path -> await(store.putContainer(name(path), UnaryOperator.identity())));
  }

  /** Holds a token that may do whatever {@link #allow} has allowed. */
  Caller consumer() {
    return cp.identify(Optional.empty(), List.of(cp.earn(Optional.empty(), POLICY, ACP_KEY, 1)));
  }

  /** The {@link #owner}, who is also a {@link #consumer} in other accounts. */
  Caller ownerWithToken() {
    Optional<String> session = Optional.of(OWNERS_SESSION);
    return cp.identify(session, List.of(cp.earn(session, POLICY, ACP_KEY, 1)));
  }

  Caller anonymous() {
    return cp.identify(Optional.empty(), List.of());
  }

  /** Sets a guard that lets the {@link #consumer} do these operations, and no others. */
  Guard allow(String path, Operation... operations) {
    Map<Operation, Set<Integer>> levels =
        Stream.of(Operation.values())
            .collect(toMap(it -> it, it -> Set.of(List.of(operations).contains(it) ? 1 : 2)));
    GuardRule rule = new GuardRule(POLICY, List.of(ACP_KEY.verifyingKey()), levels);
    Guard guard = new Guard(Guard.Require.ANY, List.of(rule));
    guards.put(scope(path), guard);
    return guard;
  }

  Permit permit(Caller caller, Operation operation, String path) {
    return await(access.require(caller, operation, name(path)));
  }

  Permit permit(Caller caller, List<Need> needs) {
    return await(access.require(caller, needs));
  }

  // What a front door does: it gets a permit, and makes one call.

  Uni<ObjectInfo> put(Caller caller, String path, Upload upload) {
    return writes.put(permit(caller, Operation.WRITE, path), name(path), upload);
  }

  /** Each segment is a path within the account, or a whole entry in JSON with single quotes. */
  Uni<ObjectInfo> putManifest(Caller caller, String path, String... segments) {
    return writes.putManifest(
        permit(caller, Operation.WRITE, path), name(path), upload(manifest(segments)));
  }

  Uni<String> read(Caller caller, String path) {
    return read(caller, path, Reads.View.JOINED);
  }

  Uni<String> read(Caller caller, String path, Reads.View view) {
    return reads
        .read(
            permit(caller, Operation.READ, path),
            name(path),
            view,
            it -> Calls.joined(it.readAll()))
        .map(Object::toString);
  }

  Content describe(String path) {
    return await(reads.describe(permit(owner, Operation.READ, path), name(path)));
  }

  Uni<ObjectInfo> copy(Caller caller, Transfer transfer) {
    return copy(caller, transfer, Reads.View.JOINED);
  }

  Uni<ObjectInfo> copy(Caller caller, Transfer transfer, Reads.View view) {
    Permit permit = permit(caller, transfer.copyNeeds());
    return reads.read(
        permit,
        transfer.source(),
        view,
        content -> copies.copy(permit, transfer, content, ByteRange.all(content.size())));
  }

  Uni<ObjectInfo> move(Caller caller, Transfer transfer) {
    Permit permit = permit(caller, transfer.moveNeeds());
    return reads.read(
        permit,
        transfer.source(),
        Reads.View.STORED_MANIFEST,
        content -> moves.move(permit, transfer, content.stored()));
  }

  // What lies in the store, set and seen with no permit.

  ObjectInfo given(String path, String content) {
    return given(path, content, PLAIN);
  }

  ObjectInfo given(String path, String content, Attributes attributes) {
    return await(
        store.put(name(path), Upload.of(attributes, content.getBytes(UTF_8), Precondition.NONE)));
  }

  void givenContainer(String path, Map<String, String> metadata) {
    await(store.putContainer(name(path), former -> metadata));
  }

  void givenStaticLargeObject(String path, String... segments) {
    await(putManifest(owner, path, segments));
  }

  void givenDynamicLargeObject(String path, String prefix) {
    given(path, "", PLAIN.withManifest(Optional.of(prefix), Optional.empty()));
  }

  ObjectInfo stored(String path) {
    return await(store.object(name(path))).orElseThrow();
  }

  String storedText(String path) {
    ObjectInfo object = stored(path);
    return Calls.text(store.read(object, List.of(ByteRange.all(object.size()))));
  }

  List<String> storedPaths() {
    return store.objects().map(object -> object.name().path()).sorted().toList();
  }

  boolean hasContainer(String path) {
    return await(store.container(name(path))).isPresent();
  }

  static Name name(String path) {
    return Name.parse(path);
  }

  static Scope scope(String path) {
    return Scope.of(name(path));
  }

  static Transfer transfer(String from, String to) {
    return new Transfer(name(from), name(to), AttributeChanges.none(), false, Precondition.NONE);
  }

  static Transfer transferIfAbsent(String from, String to) {
    return new Transfer(name(from), name(to), AttributeChanges.none(), false, Precondition.ABSENT);
  }

  static Upload upload(String content) {
    return Upload.of(PLAIN, content.getBytes(UTF_8), Precondition.NONE);
  }

  /** An upload that must be refused before its client is asked for the body. */
  static Upload unread(long length, boolean onlyIfAbsent) {
    return new Upload(
        PLAIN,
        Multi.createFrom().failure(new IllegalStateException("the body was read")),
        OptionalLong.of(length),
        Optional.empty(),
        Precondition.absentIf(onlyIfAbsent));
  }

  static String manifest(String... segments) {
    return Stream.of(segments)
        .map(segment -> segment.startsWith("{") ? segment : "{'path':'" + segment + "'}")
        .collect(joining(",", "[", "]"))
        .replace('\'', '"');
  }

  static Attributes typed(String contentType) {
    return new Attributes(
        contentType, Map.of(), Optional.empty(), Optional.empty(), Optional.empty());
  }

  static Runnable failingWith(Failure failure) {
    return () -> {
      throw failure;
    };
  }

  static String md5(String content) {
    return Md5.of(content.getBytes(UTF_8));
  }

  private final class StatedNaming implements Naming {
    @Override
    public boolean isExact(String account) {
      return nameRules.isExact();
    }

    @Override
    public Uni<NameRules> rulesOf(String account) {
      return Uni.createFrom().item(nameRules);
    }
  }
}
