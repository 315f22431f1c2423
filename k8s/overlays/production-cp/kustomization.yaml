apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: countersign-cp
resources:
  - ../../cp
components:
  - ../../components/replicas
patches:
  # Replicas keep objects in backends, which this Secret's COUNTERSIGN_STORE_ variables name.
  - target: {kind: Deployment}
    patch: |-
      - op: add
        path: /spec/template/spec/containers/0/envFrom/-
        value:
          secretRef: {name: stores}
