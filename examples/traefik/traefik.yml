# Traefik's static configuration. The sites are in forward-auth.yml.

global:
  checkNewVersion: false
  sendAnonymousUsage: false

entryPoints:
  websecure:
    address: ":443"
    forwardedHeaders:
      trustedIPs: []
    http:
      tls: {}

providers:
  file:
    filename: /etc/traefik/forward-auth.yml
