apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: countersign
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: countersign
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: ingress-nginx}
      ports:
        - port: https
    - from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: monitoring}
      ports:
        - port: management
  egress:
    - ports:
        - {port: 53, protocol: UDP}
        - {port: 53, protocol: TCP}
        - {port: 5432}
    # Stores and identity providers over HTTPS, and LDAP. Never a cloud's metadata address.
    - to:
        - ipBlock: {cidr: 0.0.0.0/0, except: [169.254.0.0/16]}
      ports:
        - {port: 443}
        - {port: 389}
        - {port: 636}
