# The Cloud Provider. An overlay gives it a store.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: countersign-cp
resources:
  - ../common
images:
  - {name: countersign, newName: countersign-cp, newTag: 0.1.0}
configMapGenerator:
  - name: settings
    behavior: merge
    literals:
      - COUNTERSIGN_URL=https://cp.example
      - COUNTERSIGN_OPERATOR_SECRET_FILE=keys/operator-secret
patches:
  - target: {kind: Ingress}
    patch: |-
      - {op: replace, path: /spec/rules/0/host, value: cp.example}
      - {op: replace, path: /spec/tls/0/hosts/0, value: cp.example}
