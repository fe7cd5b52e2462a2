apiVersion: apps/v1
kind: Deployment
metadata: { name: gosset-api }
spec:
  replicas: 2
  selector:
    matchLabels: { app: gosset-api }
  template:
    metadata:
      labels: { app: gosset-api }
    spec:
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true }
      containers:
        - name: api
          image: gosset
          envFrom: [{ secretRef: { name: gosset } }]
          ports: [{ name: http, containerPort: 7400 }]
          startupProbe:
            httpGet: { path: /health, port: http }
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /health, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /health/ready, port: http }
            timeoutSeconds: 5
          resources:
            requests: { cpu: 500m, memory: 1Gi }
          securityContext: { allowPrivilegeEscalation: false }
---
apiVersion: v1
kind: Service
metadata: { name: gosset }
spec:
  selector: { app: gosset-api }
  ports: [{ name: http, port: 80, targetPort: http }]
