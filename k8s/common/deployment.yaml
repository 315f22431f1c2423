apiVersion: apps/v1
kind: Deployment
metadata:
  name: countersign
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: countersign
  template:
    metadata:
      labels:
        app.kubernetes.io/name: countersign
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "10444"
    spec:
      automountServiceAccountToken: false
      # A Service named countersign would otherwise set COUNTERSIGN_PORT to a URL.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: countersign
          image: countersign
          workingDir: /srv/countersign
          # Both kinds of image take this. Keep the memory limit at three times the heap.
          args: ["-Xmx256m"]
          envFrom:
            - configMapRef:
                name: settings
          env:
            - name: COUNTERSIGN_DB_URL
              valueFrom:
                secretKeyRef: {name: database, key: url}
            - name: COUNTERSIGN_DB_USER
              valueFrom:
                secretKeyRef: {name: database, key: user}
          ports:
            - {name: https, containerPort: 10443}
            - {name: management, containerPort: 10444}
          # Five minutes, for a long migration.
          startupProbe:
            httpGet: {path: /health/started, port: management}
            periodSeconds: 1
            failureThreshold: 300
          livenessProbe:
            httpGet: {path: /health/live, port: management}
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /health/ready, port: management}
            periodSeconds: 5
            timeoutSeconds: 3
          resources:
            requests: {cpu: 500m, memory: 768Mi}
            limits: {cpu: "2", memory: 768Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: tls, mountPath: /srv/countersign/tls, readOnly: true}
            - {name: database, mountPath: /srv/countersign/database, readOnly: true}
            - {name: keys, mountPath: /srv/countersign/keys, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: tls, defaultMode: 288} # 0440
        - name: database
          secret: {secretName: database, defaultMode: 288}
        - name: keys
          secret: {secretName: keys, defaultMode: 288}
        - name: tmp
          emptyDir: {sizeLimit: 64Mi}
