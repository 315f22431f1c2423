# What the CP and the ACP have in common. Deploy ../cp or ../acp, through an overlay.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - ingress.yaml
  - network-policy.yaml
configMapGenerator:
  - name: settings
    literals:
      - COUNTERSIGN_HOST=0.0.0.0
      - COUNTERSIGN_PORT=10443
      - COUNTERSIGN_MANAGEMENT_HOST=0.0.0.0
      - COUNTERSIGN_MANAGEMENT_PORT=10444
      - COUNTERSIGN_LOG_FORMAT=json
      # The ingress controller needs a moment to notice that a pod is leaving.
      - COUNTERSIGN_DRAIN_DELAY_SECONDS=5
      - COUNTERSIGN_DRAIN_SECONDS=50
      # The NetworkPolicy lets only the ingress controller connect. Narrow this to your pod network.
      - COUNTERSIGN_TRUSTED_PROXIES=10.0.0.0/8
      # These paths lie below the container's working directory.
      - COUNTERSIGN_TLS_CERT_FILE=tls/tls.crt
      - COUNTERSIGN_TLS_KEY_FILE=tls/tls.key
      - COUNTERSIGN_DB_PASSWORD_FILE=database/password
      - COUNTERSIGN_SIGNING_KEY_FILE=keys/signing-key
