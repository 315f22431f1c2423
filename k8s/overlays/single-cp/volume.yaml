apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: objects
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 100Gi}
