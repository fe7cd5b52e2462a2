apiVersion: apps/v1
kind: Deployment
metadata: { name: gosset-worker }
spec:
  selector:
    matchLabels: { app: gosset-worker }
  template:
    metadata:
      labels: { app: gosset-worker }
    spec:
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true }
      # A worker drains, or checkpoints its chains, within 20 s of SIGTERM.
      terminationGracePeriodSeconds: 30
      containers:
        - name: worker
          image: gosset
          args: [worker, --threads, '4']
          envFrom: [{ secretRef: { name: gosset } }]
          resources:
            requests: { cpu: '4', memory: 4Gi }
          securityContext: { allowPrivilegeEscalation: false }
