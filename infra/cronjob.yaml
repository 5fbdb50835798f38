# The nightly run. It expects a Secret "tailwatch" with DATABASE_URL and KAFKA_BROKERS, and a ConfigMap of the same
# name with pipeline.yaml.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: tailwatch
spec:
  schedule: '30 22 * * *'
  timeZone: Etc/UTC
  concurrencyPolicy: Forbid
  startingDeadlineSeconds: 21600
  jobTemplate:
    spec:
      # A retry goes on from the last commit. Exit 2 means that the settings are wrong, which no retry mends.
      backoffLimit: 5
      activeDeadlineSeconds: 14400
      podFailurePolicy:
        rules:
          - action: FailJob
            onExitCodes: { containerName: tailwatch, operator: In, values: [2] }
      template:
        spec:
          restartPolicy: Never
          terminationGracePeriodSeconds: 15
          automountServiceAccountToken: false
          securityContext:
            runAsNonRoot: true
            seccompProfile: { type: RuntimeDefault }
          containers:
            - name: tailwatch
              image: tailwatch:0.1.0
              args: [run, /etc/tailwatch/pipeline.yaml, --workers, '2']
              envFrom:
                - secretRef: { name: tailwatch }
              resources:
                requests: { cpu: '2', memory: 1Gi }
                limits: { memory: 2Gi }
              securityContext:
                allowPrivilegeEscalation: false
                readOnlyRootFilesystem: true
                capabilities: { drop: [ALL] }
              volumeMounts:
                - { name: pipeline, mountPath: /etc/tailwatch, readOnly: true }
                - { name: scratch, mountPath: /tmp }
          volumes:
            - name: pipeline
              configMap: { name: tailwatch }
            - name: scratch
              emptyDir: {}
