package dev.countersign.cp.objects;

import static dev.countersign.cp.testing.Calls.assertFails;
import static dev.countersign.cp.testing.Calls.await;
import static dev.countersign.protocol.Operation.MANAGE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cp.access.Permit;
import dev.countersign.cp.name.Name;
import dev.countersign.cp.objects.settings.ContainerSettings;
import dev.countersign.cp.objects.settings.Setting;
import dev.countersign.cp.store.StoreFailure.ContainerNotEmpty;
import dev.countersign.cp.store.StoreFailure.NoSuchContainer;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ContainerSettingsTest extends ObjectsFixture {
  private static final Setting<Integer> SIZE =
      new Setting<>("size", MANAGE, Integer::valueOf, Object::toString);
  private static final Name CONTAINER = name("a/c");

  private final ContainerSettings settings = beans.get(ContainerSettings.class);
  private final Permit permit = permit(owner, MANAGE, "a/c");

  ContainerSettingsTest() {
    await(settings.put(permit, CONTAINER, SIZE, 7));
  }

  @Test
  void aSettingAppliesToItsContainerUntilItIsRemoved() {
    assertThat(await(settings.inForce(name("a/c/o"), SIZE))).contains(7);
    assertThat(await(settings.inForce(name("b/c/o"), SIZE))).isEmpty();
    assertThat(await(settings.having(SIZE, Optional.empty(), 9))).containsExactly(CONTAINER);

    await(settings.remove(permit, CONTAINER, SIZE));
    assertThat(await(settings.get(permit, CONTAINER, SIZE))).isEmpty();
  }

  @Test
  void itEndsWithItsContainer() {
    await(deletes.delete(permit, CONTAINER));

    assertThat(await(settings.inForce(CONTAINER, SIZE))).isEmpty();
    assertFails(NoSuchContainer.class, () -> settings.get(permit, CONTAINER, SIZE));
    assertFails(NoSuchContainer.class, () -> settings.put(permit, CONTAINER, SIZE, 8));
  }

  @Test
  void aNewContainerInheritsNothingFromOneThatVanished() {
    await(store.deleteContainer(CONTAINER));
    await(containers.put(permit, CONTAINER, Map.of()));

    assertThat(await(settings.get(permit, CONTAINER, SIZE))).isEmpty();
  }

  @Test
  void itOutlastsARepeatedCreationAndARefusedDelete() {
    given("a/c/o", "content");
    await(containers.put(permit, CONTAINER, Map.of()));
    assertFails(ContainerNotEmpty.class, () -> deletes.delete(permit, CONTAINER));

    assertThat(await(settings.get(permit, CONTAINER, SIZE))).contains(7);
  }
}
