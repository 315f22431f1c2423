package dev.countersign.it.k8s;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.it.support.FullSuite;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.autoscaling.v2.HorizontalPodAutoscaler;
import io.fabric8.kubernetes.api.model.networking.v1.Ingress;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@FullSuite
class ManifestsIT {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "cp",
        "acp",
        "overlays/single-cp",
        "overlays/single-acp",
        "overlays/production-cp",
        "overlays/production-acp"
      })
  void eachIsLockedDownAndItsPartsFit(String folder) throws IOException {
    Overlay overlay = Overlay.render(folder);
    Container container = overlay.container();
    Map<String, String> settings = overlay.one(ConfigMap.class).getData();
    Map<String, String> labels =
        overlay.one(Deployment.class).getSpec().getTemplate().getMetadata().getLabels();
    String name = "countersign-" + folder.replaceFirst(".*-", "");

    assertThat(overlay.resources())
        .extracting(resource -> resource.getMetadata().getNamespace())
        .containsOnly(name);
    assertThat(container.getImage()).startsWith(name + ":");
    assertThat(overlay.pod().getSecurityContext().getRunAsNonRoot()).isTrue();
    assertThat(container.getSecurityContext().getReadOnlyRootFilesystem()).isTrue();
    long heapMib = Long.parseLong(container.getArgs().get(0).replaceAll("-Xmx(\\d+)m", "$1"));
    assertThat(container.getResources().getLimits().get("memory").getNumericalAmount().longValue())
        .isEqualTo((3 * heapMib) << 20);
    assertThat(overlay.pod().getTerminationGracePeriodSeconds())
        .isGreaterThan(
            Long.parseLong(settings.get("COUNTERSIGN_DRAIN_SECONDS"))
                + Long.parseLong(settings.get("COUNTERSIGN_DRAIN_DELAY_SECONDS")));
    assertThat(settings.keySet()).noneMatch(setting -> setting.matches(".*(KEY|SECRET|PASSWORD)"));
    assertThat("https://" + overlay.one(Ingress.class).getSpec().getRules().get(0).getHost())
        .isEqualTo(settings.get("COUNTERSIGN_URL"));
    assertThat(overlay.all(NetworkPolicy.class))
        .anyMatch(policy -> policy.getSpec().getPodSelector().getMatchLabels().equals(labels));
    assertThat(overlay.all(Service.class))
        .filteredOn(service -> service.getSpec().getSelector().equals(labels))
        .flatExtracting(service -> service.getSpec().getPorts())
        .extracting(port -> port.getTargetPort().getStrVal())
        .containsExactly("https");
    if (folder.contains("production")) {
      assertThat(overlay.one(HorizontalPodAutoscaler.class).getSpec().getMinReplicas())
          .isGreaterThan(1);
      assertThat(overlay.one(PodDisruptionBudget.class).getSpec().getSelector().getMatchLabels())
          .isEqualTo(labels);
    }
  }

  @Test
  void aMisspeltMemberWouldBeNoticed() {
    assertThatThrownBy(
            () ->
                Overlay.parse(
                    "{apiVersion: apps/v1, kind: Deployment, spec: {template: {spec: {containers: [{livenessProb: {}}]}}}}"))
        .hasMessageContaining("livenessProb");
  }
}
