package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.cp.testing.Calls.joined;
import static dev.countersign.protocol.Operation.DELETE;
import static dev.countersign.protocol.Operation.LIST;
import static dev.countersign.protocol.Operation.MANAGE;
import static dev.countersign.protocol.Operation.READ;
import static dev.countersign.protocol.Operation.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.countersign.cp.access.Need;
import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.dav.DeadProperties;
import dev.countersign.cp.objects.dav.Lock;
import dev.countersign.cp.objects.dav.Locks;
import dev.countersign.cp.objects.dav.MemoryDavTables;
import dev.countersign.cp.objects.events.NotificationRules;
import dev.countersign.cp.objects.lifecycle.Lifecycle;
import dev.countersign.cp.objects.lifecycle.Lifecycles;
import dev.countersign.cp.objects.multipart.Joining;
import dev.countersign.cp.objects.multipart.MultipartUpload;
import dev.countersign.cp.objects.multipart.Part;
import dev.countersign.cp.objects.settings.ContainerSettings;
import dev.countersign.cp.objects.settings.Setting;
import dev.countersign.cp.store.ByteRange;
import dev.countersign.cp.store.ListingQuery;
import dev.countersign.cp.store.ObjectInfo;
import dev.countersign.cp.store.Precondition;
import dev.countersign.cp.store.Protection;
import dev.countersign.cp.store.StoreFailure.NoSuchUpload;
import dev.countersign.cp.store.Version;
import dev.countersign.cp.store.VersionQuery;
import dev.countersign.cp.store.Versioning;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Every public method that takes a permit works with just what it needs, and not with less. */
class PermitsTest extends ObjectsFixture {
  private static final Name ACCOUNT = name("a");
  private static final Name CONTAINER = name("a/c");
  private static final Name OBJECT = name("a/c/o");
  private static final Name TARGET = name("a/c/target");
  private static final Name LOCKED = name("a/locked/o");
  private static final Optional<String> CURRENT = Optional.empty();
  private static final Transfer TRANSFER = transfer("a/c/o", "a/c/target");
  private static final Setting<String> SETTING = new Setting<>("s", LIST, it -> it, it -> it);

  /** These skip the names that their permit leaves out, as their own tests show. */
  private static final Set<String> REFUSE_NAME_BY_NAME =
      Set.of("Deletes.deleteEach", "Locks.on", "DeadProperties.of");

  private record Call(String method, List<Need> needs, Function<Permit, Uni<?>> with) {}

  private final ObjectInfo object = given("a/c/o", "content");
  private final Content content = describe("a/c/o");
  private final Permit forTarget = permit(owner, WRITE, "a/c/target");
  private final MultipartUpload upload =
      await(multiparts.start(forTarget, TARGET, PLAIN, Protection.NONE, Optional.empty()));
  private final Part part = await(multiparts.putPart(forTarget, upload, 1, upload("x")));

  private final Locks locks = MemoryDavTables.boundTo(beans).get(Locks.class);
  private final Lock lock = new Lock("t", TARGET, false, false, "", Instant.MAX);
  private final DeadProperties dead = beans.get(DeadProperties.class);
  private final DeadProperties.Version version = new DeadProperties.Version(TARGET, "abc");
  private final ContainerSettings settings = beans.get(ContainerSettings.class);
  private final NotificationRules rules = beans.get(NotificationRules.class);

  private final Versions versions = beans.get(Versions.class);
  private final Restores restores = beans.get(Restores.class);
  private final Protections protections = beans.get(Protections.class);

  private final Tagging tagging = beans.get(Tagging.class);
  private final Lifecycles lifecycles = beans.get(Lifecycles.class);

  private final List<Call> calls =
      List.of(
          call(
              "Reads.read",
              READ,
              OBJECT,
              p -> reads.read(p, OBJECT, Reads.View.JOINED, it -> joined(it.readAll()))),
          call("Reads.describe", READ, OBJECT, p -> reads.describe(p, OBJECT)),
          call("Writes.put", WRITE, OBJECT, p -> writes.put(p, OBJECT, upload("new"))),
          call(
              "Writes.putManifest",
              WRITE,
              TARGET,
              p -> writes.putManifest(p, TARGET, upload(manifest("c/o")))),
          call(
              "Writes.update",
              WRITE,
              OBJECT,
              p -> writes.update(p, OBJECT, AttributeChanges.none())),
          new Call(
              "Copies.copy",
              TRANSFER.copyNeeds(),
              p -> copies.copy(p, TRANSFER, content, ByteRange.all(7))),
          new Call(
              "Copies.copyAsOnePiece",
              TRANSFER.copyNeeds(),
              p -> copies.copyAsOnePiece(p, TRANSFER, content, Optional.empty())),
          new Call("Moves.move", TRANSFER.moveNeeds(), p -> moves.move(p, TRANSFER, object)),
          call("Deletes.delete", DELETE, OBJECT, p -> deletes.delete(p, OBJECT)),
          call("Deletes.delete", MANAGE, name("a/d"), p -> deletes.delete(p, name("a/d"))),
          call(
              "Deletes.deleteWithSegments",
              DELETE,
              OBJECT,
              p -> deletes.deleteWithSegments(p, OBJECT)),
          call("Deletes.deleteObject", DELETE, OBJECT, p -> deletes.deleteObject(p, OBJECT)),
          call("Versions.versioning", LIST, CONTAINER, p -> versions.versioning(p, CONTAINER)),
          call(
              "Versions.configure",
              MANAGE,
              CONTAINER,
              p -> versions.configure(p, CONTAINER, Versioning::enabled)),
          call(
              "Versions.putContainer",
              MANAGE,
              CONTAINER,
              p -> versions.putContainer(p, CONTAINER, Map.of(), Versioning::enabled)),
          call(
              "Versions.putLockedContainer",
              MANAGE,
              name("a/new"),
              p -> versions.putLockedContainer(p, name("a/new"))),
          call(
              "Versions.list",
              LIST,
              OBJECT,
              p -> versions.list(p, CONTAINER, VersionQuery.ofPrefix("o", 9))),
          call("Versions.markerAt", READ, OBJECT, p -> versions.markerAt(p, OBJECT, CURRENT)),
          call(
              "Versions.remove",
              MANAGE,
              OBJECT,
              p -> versions.remove(p, OBJECT, Version.NULL_ID, false)),
          call(
              "Reads.read",
              READ,
              OBJECT,
              p ->
                  reads.read(
                      p,
                      OBJECT,
                      Optional.of(Version.NULL_ID),
                      Reads.View.JOINED,
                      it -> joined(it.readAll()))),
          new Call(
              "Restores.restore",
              List.of(new Need(READ, OBJECT), new Need(WRITE, OBJECT)),
              p -> restores.restore(p, OBJECT, Version.NULL_ID, Precondition.NONE)),
          call("Protections.of", READ, LOCKED, p -> protections.of(p, LOCKED, CURRENT)),
          call(
              "Protections.retain",
              WRITE,
              LOCKED,
              p -> protections.retain(p, LOCKED, CURRENT, Optional.empty(), false)),
          call(
              "Protections.retain",
              MANAGE,
              LOCKED,
              p -> protections.retain(p, LOCKED, CURRENT, Optional.empty(), true)),
          call("Protections.hold", WRITE, LOCKED, p -> protections.hold(p, LOCKED, CURRENT, true)),
          call(
              "Protections.hold", MANAGE, LOCKED, p -> protections.hold(p, LOCKED, CURRENT, false)),
          call("Folders.make", WRITE, name("a/c/f/"), p -> folders.make(p, name("a/c/f/"))),
          call("Folders.make", MANAGE, name("a/new"), p -> folders.make(p, name("a/new"))),
          call(
              "Containers.describeAccount",
              LIST,
              ACCOUNT,
              p -> containers.describeAccount(p, ACCOUNT)),
          call(
              "Containers.accountMetadata",
              LIST,
              ACCOUNT,
              p -> containers.accountMetadata(p, ACCOUNT)),
          call(
              "Containers.hasTotalsAtHand",
              LIST,
              ACCOUNT,
              p -> Uni.createFrom().item(containers.hasTotalsAtHand(p, ACCOUNT))),
          call(
              "Containers.listContainers",
              LIST,
              ACCOUNT,
              p -> containers.listContainers(p, ACCOUNT, ListingQuery.ofPrefix("", 9))),
          call(
              "Containers.updateAccount",
              MANAGE,
              ACCOUNT,
              p -> containers.updateAccount(p, ACCOUNT, Map.of())),
          call(
              "Containers.describe", LIST, CONTAINER, p -> containers.describe(p, CONTAINER, true)),
          call(
              "Containers.listObjects",
              LIST,
              OBJECT,
              p -> containers.listObjects(p, CONTAINER, ListingQuery.ofPrefix("o", 9))),
          call("Containers.put", MANAGE, CONTAINER, p -> containers.put(p, CONTAINER, Map.of())),
          call(
              "Containers.update",
              MANAGE,
              CONTAINER,
              p -> containers.update(p, CONTAINER, Map.of())),
          call("Tagging.find", READ, OBJECT, p -> tagging.find(p, OBJECT, Optional.empty())),
          call(
              "Tagging.replace",
              WRITE,
              OBJECT,
              p -> tagging.replace(p, OBJECT, Optional.empty(), Map.of("k", "v"))),
          call("Tagging.ofContainer", LIST, CONTAINER, p -> tagging.ofContainer(p, CONTAINER)),
          call(
              "Tagging.replaceOfContainer",
              MANAGE,
              CONTAINER,
              p -> tagging.replaceOfContainer(p, CONTAINER, Map.of("k", "v"))),
          call("Lifecycles.get", MANAGE, CONTAINER, p -> lifecycles.get(p, CONTAINER)),
          call(
              "Lifecycles.put",
              MANAGE,
              CONTAINER,
              p -> lifecycles.put(p, CONTAINER, Lifecycle.NONE)),
          call("Lifecycles.remove", MANAGE, CONTAINER, p -> lifecycles.remove(p, CONTAINER)),
          call("Lifecycles.expiryOfRead", READ, OBJECT, p -> lifecycles.expiryOfRead(p, object)),
          call(
              "Lifecycles.expiryOfWritten",
              WRITE,
              OBJECT,
              p -> lifecycles.expiryOfWritten(p, object)),
          call("NotificationRules.get", MANAGE, CONTAINER, p -> rules.get(p, CONTAINER)),
          call("NotificationRules.put", MANAGE, CONTAINER, p -> rules.put(p, CONTAINER, List.of())),
          call("ContainerSettings.get", LIST, CONTAINER, p -> settings.get(p, CONTAINER, SETTING)),
          call(
              "ContainerSettings.put",
              MANAGE,
              CONTAINER,
              p -> settings.put(p, CONTAINER, SETTING, "x")),
          call(
              "ContainerSettings.remove",
              MANAGE,
              CONTAINER,
              p -> settings.remove(p, CONTAINER, SETTING)),
          call(
              "Multiparts.start",
              WRITE,
              TARGET,
              p -> multiparts.start(p, TARGET, PLAIN, Protection.NONE, Optional.empty())),
          call("Multiparts.find", WRITE, TARGET, p -> multiparts.find(p, TARGET, upload.id())),
          call("Multiparts.list", LIST, TARGET, p -> multiparts.list(p, TARGET, "", "")),
          call("Multiparts.parts", WRITE, TARGET, p -> multiparts.parts(p, upload, 0, 9)),
          call(
              "Multiparts.putPart",
              WRITE,
              TARGET,
              p -> multiparts.putPart(p, upload, 2, upload("y"))),
          new Call(
              "Multiparts.copyPart",
              TRANSFER.copyNeeds(),
              p -> multiparts.copyPart(p, upload, 2, content, ByteRange.all(7))),
          call(
              "Multiparts.complete",
              WRITE,
              TARGET,
              p ->
                  multiparts.complete(
                      p, upload, Joining.of(List.of(part), Optional.empty()), Precondition.NONE)),
          call(
              "Multiparts.completed",
              WRITE,
              TARGET,
              p ->
                  multiparts
                      .completed(p, TARGET, upload.id(), List.of())
                      .onFailure(NoSuchUpload.class)
                      .recoverWithNull()),
          call("Multiparts.abort", WRITE, TARGET, p -> multiparts.abort(p, upload)),
          call("Locks.before", WRITE, TARGET, p -> locks.before(p, TARGET, Locks.Effect.MODIFY)),
          call("Locks.add", WRITE, TARGET, p -> locks.add(p, lock, Uni.createFrom()::voidItem)),
          call(
              "Locks.refresh",
              WRITE,
              TARGET,
              p -> locks.refresh(p, TARGET, Set.of("t"), Instant.MAX)),
          call("Locks.release", WRITE, TARGET, p -> locks.release(p, TARGET, "t")),
          call("DeadProperties.change", WRITE, TARGET, p -> dead.change(p, version, Map::clear)),
          call("DeadProperties.carryOver", WRITE, TARGET, p -> dead.carryOver(p, version, "def")),
          call(
              "DeadProperties.resetForNew",
              MANAGE,
              CONTAINER,
              p -> dead.resetForNew(p, CONTAINER)));

  PermitsTest() {
    await(versions.putLockedContainer(permit(owner, MANAGE, "a/locked"), name("a/locked")));
    given(LOCKED.path(), "content");
    await(locks.add(forTarget, lock, Uni.createFrom()::voidItem));
  }

  /** Each call gets a fixture of its own, since it changes the store in the end. */
  @TestFactory
  Stream<DynamicTest> aCallNeedsAllOfItsPermitAndNoMore() {
    return IntStream.range(0, calls.size())
        .mapToObj(i -> dynamicTest(calls.get(i).method(), () -> new PermitsTest().tryPermits(i)));
  }

  @Test
  void everyPublicMethodThatTakesAPermitIsTried() throws Exception {
    List<String> methods =
        publicClasses().stream()
            .flatMap(type -> Stream.of(type.getMethods()))
            .filter(method -> List.of(method.getParameterTypes()).contains(Permit.class))
            .map(method -> method.getDeclaringClass().getSimpleName() + "." + method.getName())
            .filter(method -> !REFUSE_NAME_BY_NAME.contains(method))
            .toList();
    assertThat(calls).extracting(Call::method).hasSameElementsAs(methods);
  }

  private void tryPermits(int index) {
    Call call = calls.get(index);
    List<ObjectInfo> before = store.objects().toList();
    for (Need withheld : call.needs()) {
      Permit nearly = permit(owner, allBut(withheld, call.needs()));
      assertFails(IllegalStateException.class, () -> call.with().apply(nearly))
          .as("without %s", withheld)
          .hasMessageContaining("without a permit");
    }
    assertThat(store.objects()).containsExactlyInAnyOrderElementsOf(before);
    await(call.with().apply(permit(owner, call.needs())));
  }

  /** Every operation on every name that a method might take for the right one. */
  private static List<Need> allBut(Need withheld, List<Need> needs) {
    return needs.stream()
        .map(Need::name)
        .flatMap(
            name ->
                Stream.of(name, name.parent(), name.asFolder(), ACCOUNT, CONTAINER, OBJECT, TARGET))
        .flatMap(name -> Stream.of(Operation.values()).map(operation -> new Need(operation, name)))
        .filter(need -> !need.equals(withheld))
        .toList();
  }

  private static Call call(
      String method, Operation operation, Name name, Function<Permit, Uni<?>> with) {
    return new Call(method, List.of(new Need(operation, name)), with);
  }

  /** Those of this package and of the packages in it. */
  private static List<Class<?>> publicClasses() throws Exception {
    Path root = Path.of(Reads.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    List<Class<?>> classes = new ArrayList<>();
    try (Stream<Path> files =
        Files.walk(root.resolve(Reads.class.getPackageName().replace('.', '/')))) {
      for (Path file : files.filter(it -> it.toString().endsWith(".class")).toList()) {
        String name = root.relativize(file).toString().replaceFirst("\\.class$", "");
        classes.add(Class.forName(name.replace('/', '.')));
      }
    }
    classes.removeIf(type -> !Modifier.isPublic(type.getModifiers()));
    return classes;
  }
}
