# Needs KEDA, a Secret named gosset with DATABASE_URL and REDIS_URL, and a Secret named gosset-scaler with a
# read-only token. docs/operating.md gives the commands.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: gosset
resources: [api.yaml, worker.yaml, scaler.yaml]
images:
  # Set newName to where you pushed the image.
  - { name: gosset, newName: gosset, newTag: latest }
