# What container runtimes, log shippers and grep put around a line.
layouts:
  compose:
    about: The prefix of `docker compose logs`
    line: "{container:name} | {line}"
    stream: [container]
    samples:
      - line: "api-1  | 2026-05-01T12:00:00Z WARN low stock"
        container: api-1
        level: warn
        message: low stock

  kubectl:
    about: The prefix of `kubectl logs --prefix`
    line: '[pod/{container:[^\] ]}] {line}'
    stream: [container]
    samples:
      - line: '[pod/api-0/app] {"level":50,"msg":"order failed"}'
        container: api-0/app
        level: error

  stern:
    about: The prefix of stern, for the pods of a Deployment
    line: '{={pod:pod}|{namespace:[a-z\d-]} {pod:pod}} {container:[a-z\d-]} {line}'
    stream: [pod, container]
    samples:
      - line: 'api-6c8b7f4d9-q7wzt app level=error msg="order failed"'
        pod: api-6c8b7f4d9-q7wzt
        container: app
        message: order failed

  grep:
    about: The file's name and line number from `grep -Hn`
    line: "{file:logfile}:{?{line_number:digits}:}{line}"
    stream: [file]
    samples:
      - line: "logs/app.log.1:7:2026-05-01 12:00:00 ERROR order failed"
        file: logs/app.log.1
        line_number: 7
        time: 2026-05-01T12:00:00.000Z

  tail-banner:
    about: What `tail` and `head` print before each of several files
    line: "==> {file} <=="
    kind: banner
    samples:
      - line: "==> /var/log/shop/app error.log <=="
        level: unknown
        file: /var/log/shop/app error.log

  cri:
    about: The files of containerd and CRI-O, with their partial lines
    line: "{time:iso_time} {stream=stdout|stderr} {=F|{partial=P}}{?:{_:word}} {line}"
    stream: [stream]
    samples:
      - line: "2026-05-01T12:00:00.250000000Z stderr F ERROR order failed"
        stream: stderr
        time: 2026-05-01T12:00:00.250Z
        message: order failed

  docker-timestamps:
    about: The times of `docker logs -t` and `kubectl logs --timestamps`
    line: "{time:nano_time} {line}"
    writer: []
    samples:
      - line: "2026-05-01T12:00:00.250000000Z WARNING:shop.orders:low stock"
        level: warn
        logger: shop.orders
        time: 2026-05-01T12:00:00.250Z

  docker-json:
    about: Docker's json-file driver, which cuts a line at 16 KB
    marks: [log, stream]
    keys: { line: log, time: time, stream: stream, container: container_id|kubernetes.docker_id }
    stream: [stream, container]
    cut_at: 16000
    samples:
      - line: '{"log":"ERROR order failed\n","stream":"stderr","time":"2026-05-01T12:00:00Z"}'
        level: error
        message: order failed
        time: 2026-05-01T12:00:00.000Z

  fluent-bit:
    about: The envelope of Fluent Bit and Fluentd
    marks: [log, date|time|@timestamp|kubernetes|container_id]
    keys: { line: log, container: container_id|kubernetes.pod_name }
    writer: [container]
    samples:
      - line: '{"date":1777636800.5,"log":"WARN low stock"}'
        level: warn
        time: 2026-05-01T12:00:00.500Z

  vector:
    about: The envelope of Vector
    marks: [message, source_type]
    keys: { line: message, host: host, file: file }
    writer: [host, file]
    samples:
      - line: '{"file":"/var/log/shop.log","host":"web1","message":"[ERROR] order failed","source_type":"file","timestamp":"2026-05-01T12:00:00Z"}'
        level: error
        message: order failed

  filebeat:
    about: The envelope of Filebeat and Logstash
    marks: [message, "@metadata|log.offset|log.file.path|input.type|@version"]
    keys: { line: message, file: log.file.path }
    writer: [file]
    samples:
      - line: '{"@timestamp":"2026-05-01T12:00:00.000Z","log":{"offset":80,"file":{"path":"/var/log/shop.log"}},"message":"level=warn msg=\"low stock\""}'
        level: warn
        message: low stock

  klog:
    about: klog and glog, as in Kubernetes and CockroachDB
    line: '{level:[IWEF]}{time}{? {thread:digits} {logger:[^ \]]}{?]}} {message}'
    samples:
      - line: "I1223 15:16:30.696753    5251 main.go:8] started"
        level: info
        time: 12-23T15:16:30.696Z
        thread: 5251
        logger: main.go:8
        message: started
      - line: "E20261223 15:16:30.696753 5251 shop.cc:12] order failed"
        time: 2026-12-23T15:16:30.696Z

  etcd:
    about: etcd before 3.5, and other users of capnslog
    line: "{time} {level:[TDINWEC]} | {logger:[^ :]}: {message}"
    levels: { t: trace, n: info, c: fatal }
    samples:
      - line: "2026-12-23 13:26:19.669289 N | etcdmain: the server is already initialized"
        level: info
        logger: etcdmain

  kubernetes-audit:
    about: The audit log of the Kubernetes API server
    marks: [auditID, requestURI]
    keys:
      {
        time: requestReceivedTimestamp|stageTimestamp,
        status: responseStatus.code,
        method: verb,
        path: requestURI,
      }
    samples:
      - line: '{"kind":"Event","level":"Metadata","auditID":"5e1c","requestURI":"/api/v1/pods","verb":"list","responseStatus":{"code":403},"requestReceivedTimestamp":"2026-05-01T12:00:00.000000Z"}'
        level: warn
        path: /api/v1/pods
        time: 2026-05-01T12:00:00.000Z

  heroku-router:
    about: Heroku's router
    marks: [at, dyno]
    keys: { level: at, duration: service }
    samples:
      - line: 'at=error code=H12 desc="Request timeout" method=GET path="/" dyno=web.2 connect=1ms service=30000ms status=503'
        level: error
        duration: 30000

  opentelemetry-batch:
    about: A batch of OpenTelemetry records on one line, for which the worst one speaks
    marks: [resourceLogs]
    batch: [resourceLogs, scopeLogs, logRecords]
    samples:
      - line: '{"resourceLogs":[{"scopeLogs":[{"logRecords":[{"severityNumber":9},{"severityNumber":17,"body":{"stringValue":"order failed"}}]}]}]}'
        level: error
        message: order failed

  gelf:
    about: GELF, and syslog that was turned into JSON
    marks: [short_message|facility]
    keys: { level: level }
    level_scale: syslog
    samples:
      - line: '{"version":"1.1","host":"web1","short_message":"low stock","level":4}'
        level: warn
        message: low stock
