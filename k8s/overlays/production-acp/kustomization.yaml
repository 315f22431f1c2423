apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: countersign-acp
resources:
  - ../../acp
components:
  - ../../components/replicas
