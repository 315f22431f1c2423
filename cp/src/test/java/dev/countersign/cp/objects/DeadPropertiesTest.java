package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.LIST;
import static dev.countersign.protocol.Operation.READ;
import static dev.countersign.protocol.Operation.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.cp.objects.dav.DeadProperties;
import dev.countersign.cp.objects.dav.DeadProperties.Version;
import dev.countersign.cp.objects.dav.MemoryDavTables;
import dev.countersign.cp.xml.Element;
import io.smallrye.mutiny.Uni;
import java.util.List;
import org.junit.jupiter.api.Test;

class DeadPropertiesTest extends ObjectsFixture {
  private static final Element NOTE = Element.ofText("x:", "note", "text");
  private static final Version FILE = new Version(name("a/c/dir/o"), "abc");

  private final DeadProperties dead = MemoryDavTables.boundTo(beans).get(DeadProperties.class);

  @Test
  void propertiesAreShownOnlyForANameThatThePermitOpens() {
    set(FILE, NOTE);

    assertThat(await(dead.of(permit(owner, LIST, "a/c/dir/o"), List.of(FILE)))).isEmpty();
    assertThat(await(dead.of(permit(owner, READ, "a/c/other"), List.of(FILE)))).isEmpty();
    assertThat(of(FILE)).containsExactly(NOTE);
  }

  @Test
  void aPlanDropsOnlyThePropertiesOfWhatItRemoves() {
    set(FILE, NOTE);
    given("a/c/dir", "a file of the folder's name");
    PlanPermit permit = carryOut(folders.deletion(owner, name("a/c/dir")));

    assertFails(IllegalStateException.class, () -> dead.removeFrom(permit, name("a/c/dir/")));
    await(dead.removeFrom(permit, name("a/c/dir")));

    assertThat(of(FILE)).containsExactly(NOTE);
  }

  @Test
  void aFilesPropertiesBelongToItsEtagUnlessTheyAreCarriedOver() {
    Version next = new Version(FILE.name(), "def");
    set(FILE, NOTE);
    assertThat(of(next)).isEmpty();

    await(dead.carryOver(permit(owner, WRITE, "a/c/dir/o"), FILE, "def"));

    assertThat(of(next)).containsExactly(NOTE);
  }

  @Test
  void aChangeThatIsTooLargeChangesNothing() {
    set(FILE, NOTE);

    assertThatThrownBy(() -> set(FILE, Element.ofText("x:", "note", "x".repeat(16 * 1024))))
        .hasMessageContaining("at most 16384 bytes");
    assertThat(of(FILE)).containsExactly(NOTE);
  }

  @Test
  void onlyADeepCopyTakesThePropertiesOfTheMembers() {
    given("a/c/dir/o", "x");
    set(FILE, NOTE);

    await(
        dead.copy(
            carryOut(
                folders.copy(
                    owner, name("a/c/dir/"), name("a/c/deep/"), TransferConditions.NONE))));
    await(dead.copy(carryOut(folders.shallowCopy(owner, name("a/c/dir/"), name("a/c/shallow/")))));

    assertThat(of(new Version(name("a/c/deep/o"), "abc"))).containsExactly(NOTE);
    assertThat(of(new Version(name("a/c/shallow/o"), "abc"))).isEmpty();
  }

  @Test
  void aCopyIntoAFolderDropsItsMembersPropertiesOnlyIfItDeletesThem() {
    given("a/c/dir/o", "x");
    given("a/c/source/p", "x");
    set(FILE, NOTE);

    await(dead.copy(carryOut(copyOntoDir())));
    assertThat(of(FILE)).containsExactly(NOTE);

    Plan clearing = await(folders.deletion(owner, name("a/c/dir/")));
    await(dead.copy(carryOut(copyOntoDir().map(clearing::then))));
    assertThat(of(FILE)).isEmpty();
  }

  private Uni<Plan> copyOntoDir() {
    return folders.copy(owner, name("a/c/source/"), name("a/c/dir/"), TransferConditions.NONE);
  }

  private PlanPermit carryOut(Uni<Plan> plan) {
    return await(folders.carryOut(owner, await(plan)));
  }

  private void set(Version file, Element property) {
    await(
        dead.change(
            permit(owner, WRITE, file.name().path()),
            file,
            properties -> properties.put(property.qualifiedName(), property)));
  }

  private List<Element> of(Version file) {
    return await(dead.of(permit(owner, READ, file.name().path()), List.of(file)))
        .getOrDefault(file.name(), List.of());
  }
}
