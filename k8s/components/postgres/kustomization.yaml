# One PostgreSQL beside the service, at postgresql://postgres:5432/countersign.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - postgres.yaml
