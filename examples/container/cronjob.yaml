# NOT RUN by this project's tests, which have no cluster. It uses the image of the Dockerfile beside it, and:
#   kubectl create configmap pipewright --from-file=examples/report/jobs.yaml
#   kubectl create secret generic pipewright --from-literal=SERVER=https://reports.example.com
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: pipewright-state
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 1Gi
---
apiVersion: batch/v1
kind: CronJob
metadata:
  name: pipewright-report
spec:
  schedule: "0 6 * * *"
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      # Retries are run-job's to make.
      backoffLimit: 0
      template:
        spec:
          restartPolicy: Never
          terminationGracePeriodSeconds: 70
          securityContext:
            runAsNonRoot: true
            fsGroup: 1000
            seccompProfile:
              type: RuntimeDefault
          containers:
            - name: report
              image: pipewright
              imagePullPolicy: IfNotPresent
              args: [run-job, --grace, 1m, report]
              envFrom:
                - secretRef:
                    name: pipewright
              securityContext:
                allowPrivilegeEscalation: false
                readOnlyRootFilesystem: true
                capabilities:
                  drop: [ALL]
              volumeMounts:
                - { name: config, mountPath: /etc/pipewright }
                # The history, and the alerts that could not be sent.
                - { name: state, mountPath: /state }
                - { name: tmp, mountPath: /tmp }
          volumes:
            - { name: config, configMap: { name: pipewright } }
            - { name: state, persistentVolumeClaim: { claimName: pipewright-state } }
            - { name: tmp, emptyDir: {} }
