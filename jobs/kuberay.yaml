# Build the image from the Dockerfile beside this file, name your bucket, and then:
#   kubectl create secret generic flowray-s3 --from-env-file=s3.env
#   kubectl apply -f jobs/kuberay.yaml
# s3.env sets AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and, if need be, AWS_ENDPOINT_URL.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: flowray-sweep
spec:
  # --must-finish: a bad row is no reason to retry. --wait: a dead try's lease lasts up to 90 s.
  entrypoint: flowray run s3://bucket/graphs -o s3://bucket/out --time-limit 600 --must-finish --wait 120
  backoffLimit: 3  # a retry gets a new cluster, and resumes
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: "2.61.0"  # as in constraints.txt
    authOptions: {mode: token}  # this Ray does not start without a token; needs KubeRay 1.5.1
    enableInTreeAutoscaling: true
    headGroupSpec:
      rayStartParams: {num-cpus: "0", dashboard-host: "0.0.0.0"}
      template:
        spec:
          containers:
            - name: head
              image: your-registry/flowray:1
              # Only the driver reads and writes, and it runs on the head.
              envFrom:
                - secretRef: {name: flowray-s3}
              resources: {limits: {cpu: "2", memory: 8Gi}}
    workerGroupSpecs:
      - groupName: solvers
        replicas: 1
        minReplicas: 0
        maxReplicas: 20
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: worker
                image: your-registry/flowray:1
                resources: {limits: {cpu: "8", memory: 16Gi}}
