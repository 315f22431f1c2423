# Puts two HTTP services behind Countersign's guards. Replace the host names, the paths and the
# ports. docs/forward-auth.md has the CP's side.

http:
  routers:
    wiki:
      rule: Host(`wiki.example`)
      middlewares: [drop-client-claims, check-wiki]
      service: wiki
    payroll:
      rule: Host(`payroll.example`)
      middlewares: [drop-client-claims, check-payroll]
      service: payroll
    # A client looks for the CP's key, and presents its grants, at the origin that challenged it.
    countersign:
      rule: >-
        (Host(`wiki.example`) || Host(`payroll.example`)) &&
        (Path(`/.well-known/countersign-cp`) || Path(`/tokens/self`) || Path(`/auth/v1.0`))
      service: countersign

  middlewares:
    # The client must not describe another request, or open a tunnel whose later requests nobody
    # checks. Keep this before the check: without it, trustForwardHeader lets a client behind a
    # trusted peer name the path and the method that the CP decides on.
    drop-client-claims:
      headers:
        customRequestHeaders:
          X-Forwarded-Host: ""
          X-Forwarded-Method: ""
          X-Forwarded-Uri: ""
          X-Forwarded-Prefix: ""
          Connection: ""
          Upgrade: ""

    # The address ends in the site's label, as in COUNTERSIGN_FORWARD_WIKI_URL.
    check-wiki:
      forwardAuth: &check
        address: https://cp.example:8443/forward-auth-for/wiki
        trustForwardHeader: false
        maxResponseBodySize: 1048576
        tls:
          ca: /etc/tls/cp-ca.pem
        # The CP's answer replaces each of these. It has only the first two, so the service never
        # gets the consumer's token or grant.
        authResponseHeaders:
          - Countersign-Level
          - Countersign-Policy
          - X-Auth-Token
          - X-Storage-Token
          - Countersign-Lifetime
          - Countersign-Signature
    check-payroll:
      forwardAuth:
        <<: *check
        address: https://cp.example:8443/forward-auth-for/payroll

  services:
    wiki:
      loadBalancer:
        servers:
          - url: http://wiki.internal:8080
    payroll:
      loadBalancer:
        servers:
          - url: http://payroll.internal:8080
    countersign:
      loadBalancer:
        serversTransport: countersign
        servers:
          - url: https://cp.example:8443

  serversTransports:
    countersign:
      rootCAs: [/etc/tls/cp-ca.pem]

tls:
  stores:
    default:
      defaultCertificate:
        certFile: /etc/tls/sites.pem
        keyFile: /etc/tls/sites-key.pem
