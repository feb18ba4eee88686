# Databases, search engines and queues.
layouts:
  postgresql-duration:
    about: The duration of a statement, behind any `log_line_prefix` of PostgreSQL
    kind: message
    line: "{?00000: }duration: {duration} ms{_}"
    duration_unit: ms
    samples:
      - line: "2026-12-23 13:26:01.606 UTC [21226] postgres@postgres LOG:  duration: 300.760 ms  statement: select pg_sleep(0.3);"
        level: info
        duration: 300.76

  postgresql-csv:
    about: PostgreSQL's csvlog
    line: '{time},{?"{user:[^"]}"},{?"{database:[^"]}"},{pid:digits},{?"{client:[^"]}"},{session:[\w.]},{_},{_},{_},{_},{_},{level},{code:[\w]},"{message={?duration: {duration} ms}{*{_:[^"]}|""}}{?",{extra:rest}}'
    duration_unit: ms
    samples:
      - line: '2026-12-23 13:26:01.606 UTC,"postgres","shop",21226,"127.0.0.1:51546",6b2bcbe9.52ea,2,"SELECT",2026-12-23 13:26:01 UTC,3/0,0,LOG,00000,"duration: 300.760 ms  statement: select 1;",,,,,,,,,"psql","client backend",,0'
        level: info
        database: shop
        duration: 300.76
        message: "duration: 300.760 ms  statement: select 1;"

  pgbouncer:
    about: PgBouncer, whose LOG has no colon
    line: "{time} [{pid:digits}] {level=LOG|NOISE} {message}"
    levels: { noise: trace }
    samples:
      - line: "2026-12-23 13:26:02.005 UTC [21234] LOG listening on 127.0.0.1:6432"
        level: info
        message: listening on 127.0.0.1:6432

  pgpool:
    about: Pgpool-II
    line: "{time}: {=pid|{app} pid} {pid:digits}: {level}: {message}"
    samples:
      - line: "2026-12-29 21:45:34.044: main pid 13974: LOG:  Setting up socket for 127.0.0.1:59999"
        level: info
        app: main
        pid: 13974
        message: Setting up socket for 127.0.0.1:59999

  mysql-system:
    about: The System lines of MySQL's error log
    line: "{time} {pid:digits} [{level=System}] {?[{thread}] [{context}] }{message}"
    levels: { system: info }
    samples:
      - line: "2026-05-01T12:00:00.484123Z 0 [System] [MY-010931] [Server] /usr/sbin/mysqld: ready for connections."
        level: info

  mysql-slow:
    about: The slow log of MySQL and MariaDB
    line: >-
      {?# Time: {time}\n}# User@Host: {user}[{_}] @ {host}[{client}]{? Id: {thread_id:digits}}{_}\n{?# {context=Thread_id: {_}}\n}{?# {context=Schema: {_}}\n}#
      Query_time: {duration} Lock_time: {lock_time:number} Rows_sent: {rows_sent:digits}
      Rows_examined: {rows_examined:digits}{? {context}}\n{*#{? }{context}\n}{?use {?`}{database:[^`;]}{?`};\n}{?SET
      {*{_=last_insert_id|insert_id}={_:digits},}timestamp={time};\n}{message}
    duration_unit: s
    samples:
      - line: |
          # Time: 261223 13:26:08
          # User@Host: root[root] @ localhost []
          # Thread_id: 3  Schema: shop  QC_hit: No
          # Query_time: 0.300239  Lock_time: 0.000000  Rows_sent: 1  Rows_examined: 0
          # Rows_affected: 0  Bytes_sent: 67
          use `shop`;
          SET timestamp=1798032368;
          select sleep(0.3);
        time: 2026-12-23T13:26:08.000Z
        duration: 300.239
        database: shop
        message: select sleep(0.3);

  mysql-general:
    about: The general query log of MySQL and MariaDB
    line: "{?{time}} {pid:digits} {message={=Query|Connect|Quit|Init DB|Prepare|Execute|Close stmt}{? {_}}}"
    samples:
      - line: "\t\t     3 Query\tcreate database shop"
        pid: 3
        message: "Query\tcreate database shop"

  redis:
    about: Redis and Valkey
    line:
      - "{pid:digits}:{role:[XCSM]} {time} {level} {message}"
      - "{?[{pid:digits}] }{time:day_month_time} {level:[.*#]} {message}"
    levels: { ".": debug, "-": debug, "*": info, "#": warn }
    samples:
      - line: "21497:M 23 Dec 2026 13:26:11.323 * Ready to accept connections"
        level: info
        role: M
        time: 2026-12-23T13:26:11.323Z

  mongodb-json:
    about: MongoDB from 4.4
    marks: [t.$date, s]
    keys: { time: t.$date, level: s, duration: attr.durationMillis }
    levels: { d1: debug, d2: debug, d3: debug, d4: debug, d5: debug }
    duration_unit: ms
    samples:
      - line: '{"t":{"$date":"2026-12-23T13:26:15.898+00:00"},"s":"I",  "c":"COMMAND",  "id":51803,   "ctx":"conn1","msg":"Slow query","attr":{"type":"command","durationMillis":104}}'
        level: info
        duration: 104

  mongodb-text:
    about: MongoDB before 4.4
    line: "{time:iso_time} {level={_:[DIWEF]}{?{_:digits}}} {logger:[A-Z_-]} [{thread}] {message={?command {_} protocol:{_:word} {duration}ms}{_}}"
    levels: { d1: debug, d2: debug, d3: debug, d4: debug, d5: debug }
    duration_unit: ms
    samples:
      - line: '2026-05-01T12:00:00.657+0000 I COMMAND  [conn4] command shop.orders command: find { find: "orders" } reslen:120 protocol:op_msg 212ms'
        logger: COMMAND
        duration: 212

  elasticsearch-slow:
    about: The slow logs of Elasticsearch and OpenSearch, as text
    kind: message
    line: "took[{duration}], {_}"
    samples:
      - line: "[2026-05-01T12:00:00,269][WARN ][index.search.slowlog.query] [n1] [orders][0] took[1.2s], took_millis[1200], source[{}]"
        duration: 1200

  elasticsearch-slow-json:
    about: The slow logs of Elasticsearch 8
    marks: [elasticsearch.slowlog.took]
    keys: { duration: elasticsearch.slowlog.took, message: elasticsearch.slowlog.message }
    samples:
      - line: '{"@timestamp":"2026-05-01T12:00:00.269Z","log.level":"WARN","elasticsearch.slowlog.message":"[orders][0]","elasticsearch.slowlog.took":"12.5ms"}'
        duration: 12.5

  logstash-slow:
    about: The slow log of Logstash, as text
    kind: message
    line: "event processing time {_}:took_in_nanos=>{duration}, {_}"
    duration_unit: ns
    samples:
      - line: "[2026-05-01T12:00:00,243][WARN ][slowlog.logstash.filters.grok] event processing time {:plugin_params=>{}, :took_in_nanos=>2500000000, :took_in_millis=>2500}"
        duration: 2500

  logstash-json:
    about: Logstash's own log, as JSON
    marks: [logEvent, loggerName]
    keys: { message: logEvent.message, duration: logEvent.took_in_nanos }
    duration_unit: ns
    samples:
      - line: '{"level":"WARN","loggerName":"slowlog","timeMillis":1777636800000,"logEvent":{"message":"event processing time","took_in_nanos":1500000}}'
        message: event processing time
        duration: 1.5

  couchbase:
    about: Couchbase Server
    line: '[{logger:[a-z_]}:{level},{time},{context:[^\]]}]{message}'
    samples:
      - line: "[ns_server:warn,2026-05-01T12:00:00.123Z,ns_1@127.0.0.1:<0.1.0>:janitor]Bucket is not ready"
        level: warn
        time: 2026-05-01T12:00:00.123Z
        message: Bucket is not ready

  couchdb:
    about: The requests in CouchDB's log
    line: "[{level}] {time:iso_time} {node:word} <{thread}> {_:word} {host:word} {client:address} {user:text} {message={method:[A-Z]} {path:text}} {status} {_:word} {duration}"
    duration_unit: ms
    samples:
      - line: "[notice] 2026-05-01T12:00:00.555157Z couchdb@127.0.0.1 <0.512.0> 9c1d20aa41 localhost:5984 127.0.0.1 admin GET /orders 200 ok 7"
        status: 200
        duration: 7

  erlang-report:
    about: The reports of Erlang's logger, as in older releases of RabbitMQ
    line: '={level:[A-Z]} REPORT==== {time} ===\n{message}'
    levels: { crash: error, supervisor: error, progress: info }
    samples:
      - line: |
          =WARNING REPORT==== 23-Dec-2026::15:13:44.910160 ===
          low stock
        level: warn
        time: 2026-12-23T15:13:44.910Z
        message: low stock

  oracle-alert:
    about: The errors in Oracle's alert log, whose time has a line of its own
    line: '{time}\n{message={=ORA-{_:digits}|Errors in file }{_}}'
    level: error
    samples:
      - line: |
          2026-05-01T12:00:00.250000+00:00
          ORA-01653: unable to extend table SHOP.ORDERS by 128 in tablespace USERS
        level: error
        time: 2026-05-01T12:00:00.250Z

  sap-hana:
    about: The trace files of SAP HANA
    line: '[{tid:digits}]\{{connection:number}\}[{transaction:[\d/-]}] {time} {level:[diwef]} {logger:word} {source:word} :{? }{message}'
    samples:
      - line: "[3690]{-1}[-1/-1] 2026-05-01 12:00:00.250000 w Memory           Pool.cpp(00708) : allocation limit is near"
        level: warn
        logger: Memory

  kibana-json:
    about: The JSON of Kibana before version 8, whose level is among its tags
    marks: [tags, type, pid, "@timestamp"]
    keys: { level: tags, status: statusCode }
    samples:
      - line: '{"type":"log","@timestamp":"2026-05-01T12:00:00Z","tags":["status","plugin:a","error"],"pid":7,"message":"a"}'
        level: error
      - line: '{"type":"response","@timestamp":"2026-05-01T12:00:00Z","tags":[],"pid":7,"statusCode":404,"res":{"responseTime":26}}'
        level: warn
        duration: 26
