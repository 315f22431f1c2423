# The Deployment sets no count of its own, so that an apply never undoes the autoscaler's work.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: countersign
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: countersign}
  minReplicas: 3
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 80}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: countersign
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: countersign
