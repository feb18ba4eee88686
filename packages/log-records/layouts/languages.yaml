# The loggers and frameworks whose lines the general grammar cannot read alone.
layouts:
  java-util-logging:
    about: The two lines of java.util.logging
    line: '{time:long_time} {logger:word}{? {function:word}}\n{level}: {message}'
    samples:
      - line: |
          Dec 23, 2026 3:13:48 PM Jul main
          SEVERE: order failed
        time: 2026-12-23T15:13:48.000Z
        level: error
        message: order failed

  tomcat:
    about: Tomcat's one-line format
    line: '{time} {level} [{thread:[^\]]}] {logger=org.apache.{_=catalina|coyote|tomcat|jasper}.{_:[\w.$]}} {message}'
    samples:
      - line: "23-Dec-2026 15:13:58.268 INFO [Thread-1] org.apache.coyote.AbstractProtocol.pause Pausing ProtocolHandler"
        logger: org.apache.coyote.AbstractProtocol.pause
        message: Pausing ProtocolHandler

  jetty:
    about: Jetty's own logger
    line: '{time}:{level}{? }:{?{logger:[\w.]}}:{thread:[^ :]}: {message}'
    samples:
      - line: "2026-12-23 15:13:59.978:INFO:oejs.Server:main: Started @1310ms"
        logger: oejs.Server
        thread: main
        message: Started @1310ms

  logcat:
    about: Android's logcat, in the formats threadtime, time and brief
    line:
      - "{time} {pid:digits} {tid:digits} {level:[VDIWEF]} {logger}: {message}"
      - "{?{time} }{level:[VDIWEF]}/{logger}{?({? }{pid:digits})}: {message}"
    samples:
      - line: "05-01 12:00:00.123  812  830 W Camera  : slow to open"
        level: warn
        logger: Camera
        message: slow to open

  dotnet-console:
    about: The console logger of .NET, on two lines or one
    line: '{?{time} }{level}: {logger:[\w.+`]}[{event_id:digits}]{=\n{? => {context}\n} | }{message}'
    samples:
      - line: |
          fail: Shop.Orders[0]
                order failed
        level: error
        logger: Shop.Orders
        message: order failed

  serilog-compact:
    about: Serilog's compact JSON, which leaves out the level Information
    marks: ["@t"]
    level: info
    samples:
      - line: '{"@t":"2026-05-01T12:00:00Z","@mt":"Order {Id} saved","Id":7}'
        level: info

  aspnet-request:
    about: The end of a request in ASP.NET Core, by Serilog
    kind: message
    line: "HTTP {method:[A-Z]} {path:text} responded {status} in {duration} ms"
    duration_unit: ms
    samples:
      - line: "[12:00:00 INF] HTTP GET /orders responded 200 in 35.2 ms"
        status: 200
        duration: 35.2

  ruby-logger:
    about: Ruby's Logger, and Rails, which gives an exception on the next line
    line:
      - '{_:[EF]}, [{time} #{pid:digits}] {level} -- :{? [{thread}]}\n{?{?[{_}]}\n}{?[{_}] }{message}'
      - "{_:[DIWEFA]}, [{time} #{pid:digits}] {level} -- {?{logger:[^ :]}}:{? [{thread}]} {message}"
    samples:
      - line: "W, [2026-12-23T15:13:29.460893 #3884]  WARN -- : low stock"
        pid: 3884
        message: low stock
      - line: |
          F, [2026-12-23T15:13:35.132604 #3958] FATAL -- : [b2eefb6a]
          [b2eefb6a] NoMethodError (undefined method `total' for nil:NilClass):
        message: "NoMethodError (undefined method `total' for nil:NilClass):"

  rails-request:
    about: The end of a request in Rails
    kind: message
    line: "Completed {status} {_} in {duration}ms{_}"
    duration_unit: ms
    samples:
      - line: "Completed 200 OK in 3ms (Views: 3.1ms | Allocations: 1357)"
        status: 200
        duration: 3

  sidekiq:
    about: The end of a job in Sidekiq
    line: "{time} pid={_:digits} tid={_:word} class={_:word} jid={_:word} elapsed={duration} {level}: {message}"
    duration_unit: s
    samples:
      - line: "2026-12-23T15:13:26.554Z pid=3868 tid=20k class=OrderJob jid=2359b474 elapsed=0.25 INFO: done"
        class: OrderJob
        duration: 250

  monolog:
    about: The lines of Monolog, as in Laravel and Symfony
    line: '{?{=[{time}]|{time}} }{logger={_:[\w-]}{*.{_:[a-z\d_-]}}}.{level}: {message}'
    samples:
      - line: "[2026-12-23T15:13:35.473182+00:00] shop.WARNING: low stock"
        logger: shop
        level: warn
      - line: "May  1 12:00:00 web1 shop[41]: shop.ERROR: out of stock"
        level: error

  php-error:
    about: The warnings and notices of PHP
    line: "{?[{time}] }PHP {level=Warning|Notice|Deprecated}: {message}"
    levels: { deprecated: warn }
    samples:
      - line: "[23-Dec-2026 15:13:35 UTC] PHP Warning:  Undefined variable $nosuch in /srv/a.php on line 4"
        level: warn
        message: Undefined variable $nosuch in /srv/a.php on line 4

  php-fpm-slow:
    about: The slow log of PHP-FPM
    line: '[{time}] [pool {pool}] pid {pid:digits}\nscript_filename = {message}'
    samples:
      - line: |
          [23-Dec-2026 15:13:37]  [pool www] pid 4005
          script_filename = /srv/a.php
        pool: www
        message: /srv/a.php

  nextcloud:
    about: Nextcloud and ownCloud
    marks: [reqId, remoteAddr, app]
    keys: { level: level }
    levels: { 0: debug, 1: info, 2: warn, 3: error, 4: fatal }
    samples:
      - line: '{"reqId":"Zk1","level":2,"time":"2026-05-01T12:00:00+00:00","remoteAddr":"192.0.2.7","app":"core","message":"Login failed"}'
        level: warn

  tornado:
    about: Tornado and Jupyter
    line: "[{level:[DIWEC]} {time} {logger}] {message}"
    levels: { c: fatal }
    samples:
      - line: "[E 260501 12:00:00 web:1871] Uncaught exception GET /"
        level: error
        time: 2026-05-01T12:00:00.000Z

  loguru-json:
    about: The serialized records of Loguru
    marks: [record.level.name, record.message]
    keys: { level: record.level.name, message: record.message, time: record.time.timestamp }
    samples:
      - line: '{"text": "low stock\n", "record": {"level": {"name": "WARNING", "no": 30}, "message": "low stock", "time": {"timestamp": 1798038769.956}}}'
        level: warn
        time: 2026-12-23T15:12:49.956Z

  celery-task:
    about: The end of a task in Celery
    kind: message
    line: 'Task {task:[\w.]}[{_}] succeeded in {duration}s{_}'
    duration_unit: s
    samples:
      - line: "[2026-12-23 15:13:15,101: INFO/ForkPoolWorker-1] Task shop.add[6f1c] succeeded in 0.25s: 3"
        duration: 250

  rust-tracing-json:
    about: The JSON of Rust's tracing
    marks: [fields.message]
    keys: { message: fields.message }
    samples:
      - line: '{"timestamp":"2026-12-23T15:17:23.399181Z","level":"INFO","fields":{"message":"started","port":80},"target":"shop"}'
        message: started

  nestjs:
    about: The logger of NestJS
    line: "[Nest] {pid:digits} - {time} {level} {?[{logger}] }{message}"
    samples:
      - line: "[Nest] 4569  - 12/23/2026, 3:14:07 PM     LOG [Shop] started"
        level: info
        logger: Shop
        time: 2026-12-23T15:14:07.000Z

  glib:
    about: The warnings of GLib, where only an ERROR ends the program
    line: '{?** }({app:[^:)]}:{pid:digits}): {={level}|{logger:[\w]}-{level}|{logger={_:[\w]}-{_:[\w]}}-{level}} **: {?{time}: }{message}'
    levels: { critical: error, error: fatal }
    samples:
      - line: "** (tumblerd:812): WARNING **: 12:00:00.123: cache is full"
        level: warn
        app: tumblerd
        message: cache is full
      - line: "(process:812): GLib-GObject-CRITICAL **: 12:00:00.123: assertion 'object' failed"
        level: error
        logger: GLib-GObject

  chromium:
    about: Chromium and Electron, whose stamp is kept as text
    line: '[{?{pid:digits}:{thread:digits}:}{stamp={_:digits}/{_:[\d.]}}:{level:[A-Z]}{?{_:digits}}:{logger:[^\]]}] {message}'
    samples:
      - line: "[812:830:0501/120000.123456:ERROR:bus.cc(407)] Failed to connect to the bus"
        level: error
        message: Failed to connect to the bus

  osquery:
    about: The results of osquery
    marks: [hostIdentifier, unixTime]
    keys: { time: unixTime, message: name }
    samples:
      - line: '{"name":"open_ports","hostIdentifier":"web1","unixTime":1777636800,"action":"added"}'
        time: 2026-05-01T12:00:00.000Z

  logrus-terminal:
    about: The text that logrus writes for a terminal
    line: "{level=TRAC|DEBU|INFO|WARN|ERRO|FATA|PANI}[{={time}|{uptime:digits}}] {message}"
    samples:
      - line: "ERRO[0012] failed                                        file=a.txt"
        level: error
        file: a.txt

  jboss:
    about: WildFly, Keycloak and Quarkus
    line: '{time} {level} [{logger:[\w.$/-]}] ({thread:[^)]}) {message}'
    samples:
      - line: "2026-05-01 12:00:00,250 WARN  [org.keycloak.events] (executor-thread-1) type=LOGIN_ERROR"
        thread: executor-thread-1
        message: type=LOGIN_ERROR

  weblogic:
    about: The server log of WebLogic
    line: "{?####}<{time}> <{level}> <{logger}> {message}"
    samples:
      - line: "####<May 1, 2026 12:00:00,250 PM UTC> <Error> <HTTP> <web1> <shop> <BEA-101020> <Servlet failed>"
        level: error
        time: 2026-05-01T12:00:00.250Z

  websphere:
    about: The basic format of WebSphere and Liberty
    line: '[{time}] {thread=0{_:[\da-f]}} {logger:word} {level:[FEWAICDOR123]} {message}'
    levels: { a: info, c: info, o: info, r: error, "1": debug, "2": trace, "3": trace }
    samples:
      - line: "[5/13/26 12:00:00:250 UTC] 0000001a WebApp        E   SRVE0293E: Servlet Error"
        level: error
        time: 2026-05-13T12:00:00.250Z
