apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: countersign
  annotations:
    nginx.ingress.kubernetes.io/backend-protocol: HTTPS
    # Bodies stream both ways, and the service applies its own limits.
    nginx.ingress.kubernetes.io/proxy-body-size: "0"
    nginx.ingress.kubernetes.io/proxy-request-buffering: "off"
    nginx.ingress.kubernetes.io/proxy-buffering: "off"
    nginx.ingress.kubernetes.io/proxy-http-version: "1.1"
    nginx.ingress.kubernetes.io/proxy-read-timeout: "300"
    nginx.ingress.kubernetes.io/proxy-send-timeout: "300"
    # Room for an object's metadata, or eight challenges, in an answer's headers.
    nginx.ingress.kubernetes.io/proxy-buffer-size: 32k
spec:
  ingressClassName: nginx
  tls:
    - hosts: [countersign.example]
      secretName: tls
  rules:
    - host: countersign.example
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: countersign
                port: {name: https}
