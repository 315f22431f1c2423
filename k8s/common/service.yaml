# The management port is left out on purpose.
apiVersion: v1
kind: Service
metadata:
  name: countersign
spec:
  selector:
    app.kubernetes.io/name: countersign
  ports:
    - {name: https, port: 443, targetPort: https, appProtocol: https}
