package dev.countersign.it.k8s;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.sun.net.httpserver.HttpServer;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.Testbed;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.autoscaling.v2.HorizontalPodAutoscaler;
import io.fabric8.kubernetes.api.model.networking.v1.Ingress;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A folder of {@code k8s/}, rendered and read strictly into the Kubernetes models. */
record Overlay(List<HasMetadata> resources) {
  private static final List<Class<? extends HasMetadata>> KINDS =
      List.of(
          ConfigMap.class,
          Deployment.class,
          HorizontalPodAutoscaler.class,
          Ingress.class,
          NetworkPolicy.class,
          PersistentVolumeClaim.class,
          PodDisruptionBudget.class,
          Service.class,
          StatefulSet.class);

  /** The models would put an unknown member aside rather than refuse it. */
  private static final ObjectMapper STRICT =
      YAMLMapper.builder()
          .annotationIntrospector(
              new JacksonAnnotationIntrospector() {
                @Override
                public Boolean hasAnySetter(Annotated member) {
                  return false;
                }
              })
          .build();

  static Overlay render(String folder) throws IOException {
    String kubectl = Needs.program("kubectl");
    // Some builds of kubectl first ask a cluster for its version. They get to see only this one.
    HttpServer cluster =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    cluster.start();
    Path config = Files.createTempFile("kubeconfig", ".yaml");
    try {
      Files.writeString(
          config,
          """
          apiVersion: v1
          kind: Config
          current-context: none
          contexts: [{name: none, context: {cluster: none}}]
          clusters: [{name: none, cluster: {server: "http://127.0.0.1:%d"}}]
          """
              .formatted(cluster.getAddress().getPort()));
      ProcessBuilder command =
          new ProcessBuilder(
              kubectl, "kustomize", Testbed.home().resolve("k8s").resolve(folder).toString());
      command.environment().put("KUBECONFIG", config.toString());
      return parse(Finished.run(command, "").succeeded());
    } finally {
      cluster.stop(0);
      Files.delete(config);
    }
  }

  static Overlay parse(String yaml) throws IOException {
    List<HasMetadata> resources = new ArrayList<>();
    for (JsonNode document :
        STRICT.readerFor(JsonNode.class).<JsonNode>readValues(yaml).readAll()) {
      Class<? extends HasMetadata> kind =
          KINDS.stream()
              .filter(known -> known.getSimpleName().equals(document.path("kind").asText()))
              .findAny()
              .orElseThrow();
      assertThat(document.path("apiVersion").asText()).isEqualTo(HasMetadata.getApiVersion(kind));
      resources.add(STRICT.treeToValue(document, kind));
    }
    return new Overlay(resources);
  }

  <T> List<T> all(Class<T> kind) {
    return resources.stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  <T> T one(Class<T> kind) {
    assertThat(all(kind)).hasSize(1);
    return all(kind).get(0);
  }

  PodSpec pod() {
    return one(Deployment.class).getSpec().getTemplate().getSpec();
  }

  Container container() {
    return pod().getContainers().get(0);
  }
}
