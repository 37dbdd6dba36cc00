# Independent instances of Rung, each with its own phones and volume, all sending their trace to one Homer.
# Set the image and RUNG_HEP_TARGET, and create the secret first: see docs/deploy.md.
apiVersion: v1
kind: Service
metadata:
  name: rung
spec:
  # No load balancing, since a call lives in one instance. Address them as rung-0.rung, rung-1.rung.
  clusterIP: None
  # A pod that is not ready, as with a full disk, must keep its name: its calls go on, and its health says why.
  publishNotReadyAddresses: true
  selector: {app: rung}
  ports:
    - {name: http, port: 8080}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: rung
spec:
  serviceName: rung
  replicas: 2
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app: rung}
  template:
    metadata:
      labels: {app: rung}
    spec:
      # A service's variables, such as RUNG_PORT, would be read as settings.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        # Otherwise each start would make the data file readable by the group.
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: rung
          image: rung:0.1.0
          env:
            - name: RUNG_TOKEN
              valueFrom:
                secretKeyRef: {name: rung, key: token}
            - {name: RUNG_HEP_TARGET, value: "homer:9060"}
            - name: RUNG_HEP_NODE_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            - {name: RUNG_LAB_ENABLED, value: "false"}
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /actuator/health/liveness, port: http}
            periodSeconds: 2
            failureThreshold: 60
          # A restart ends every call, so it takes three failures in a row, 10 s apart.
          livenessProbe:
            httpGet: {path: /actuator/health/liveness, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /actuator/health/readiness, port: http}
            timeoutSeconds: 5
          resources:
            # The heap is 40% of the limit. Do not go below 512Mi.
            requests: {cpu: 500m, memory: 1536Mi}
            limits: {memory: 1536Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 2Gi}
