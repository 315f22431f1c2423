apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: countersign-cp
resources:
  - ../../cp
  - volume.yaml
components:
  - ../../components/postgres
configMapGenerator:
  - name: settings
    behavior: merge
    literals:
      - COUNTERSIGN_DATA_DIR=data
patches:
  # The local store serves one process, so the old pod must end before the new one starts.
  - patch: |-
      apiVersion: apps/v1
      kind: Deployment
      metadata:
        name: countersign
      spec:
        replicas: 1
        strategy:
          type: Recreate
        template:
          spec:
            containers:
              - name: countersign
                volumeMounts:
                  - {name: data, mountPath: /srv/countersign/data}
            volumes:
              - name: data
                persistentVolumeClaim: {claimName: objects}
