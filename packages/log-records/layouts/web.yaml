# Web servers, proxies and load balancers. A 5xx status is an error, and a 4xx a warning.
layouts:
  ingress-nginx:
    about: The access log of ingress-nginx
    line: '{client:address} - {user:text} [{time}] "{message:request}" {status} {bytes:digits} "{referrer:quoted}" "{agent:quoted}" {extra={_:digits} {duration} [{upstream}] {_}}'
    duration_unit: s
    order: &order [client, method, path, status, bytes, referrer, agent, protocol, user, host]
    samples:
      - line: '192.0.2.7 - - [01/May/2026:12:00:00 +0000] "GET / HTTP/1.1" 200 13 "-" "curl/8" 80 0.125 [shop-web-80] [] 10.0.0.7:8080 13 0.124 200 9f1c'
        duration: 125
        upstream: shop-web-80

  traefik-access:
    about: Traefik's access log, as text
    line: '{client:address} - {user:text} [{time}] "{message:request}" {=-|{status}} {bytes:[\d-]} {=-|"{referrer:quoted}"} {=-|"{agent:quoted}"} {extra={_:digits} {=-|"{router:quoted}"} {=-|"{upstream:quoted}"} {duration}ms}'
    duration_unit: ms
    order: *order
    samples:
      - line: '127.0.0.1 - - [23/Dec/2026:13:26:17 +0000] "GET / HTTP/1.1" 200 3 "-" "-" 1 "app@file" "http://127.0.0.1:9000" 2ms'
        duration: 2
        router: app@file
      - line: '127.0.0.1 - - [23/Dec/2026:13:26:17 +0000] "GET / HTTP/1.1" - - - "curl" 2 - - 7ms'
        duration: 7

  rack-access:
    about: The common log of Rack and Puma, which ends in seconds
    line: '{?[{pid:digits}] }{client:address} - {user:text} [{time}] "{message:request}" {status} {bytes:[\d-]} {extra={duration={_:digits}.{_:digits}}}'
    duration_unit: s
    defaults: { bytes: 0 }
    order: *order
    samples:
      - line: '[3897] 127.0.0.1 - - [23/Dec/2026:15:13:31 +0000] "GET / HTTP/1.1" 200 - 0.0120'
        duration: 12

  access:
    about: The common and combined formats of nginx, Apache, lighttpd, Tomcat, Varnish, gunicorn and others
    line: >-
      {={client:text} -|{client:address} {_:word}|{=|{host:text} }{?"}{forwarded:address},
      {*{forwarded:address}{=,|"} }{=|{forwarded:address} }{client:text} -|{host:text} {client:text} -} {=[|{user:text} [}{time}] "{message:request}"
      {status}{? {bytes:[\d-]}}{? "{referrer:quoted}"{? "{agent:quoted}"}}{* "-"}{?
      {pairs={*{_:[\w.@-]}={="{_:quoted}"|{?{_:word}}}{? }}{extra:rest}}}
    defaults: { bytes: 0 }
    order: *order
    samples:
      - line: '127.0.0.1 - alice [23/Dec/2026:13:26:02 +0000] "GET /private/ HTTP/1.1" 401 697 "-" "curl/7.88.1"'
        level: warn
        user: alice
        path: /private/
        agent: curl/7.88.1
      - line: '127.0.0.1:80 127.0.0.1 - - [23/Dec/2026:13:26:04 +0000] "GET / HTTP/1.1" 200 - "-" "-" rt=0.25'
        host: 127.0.0.1:80
        bytes: 0
        duration: 250
      - line: '192.0.2.7, 10.0.0.1 - - [23/Dec/2026:13:26:24 +0000] "  " 400 345'
        client: 10.0.0.1
        forwarded: 192.0.2.7

  access-without-status:
    about: The start of the common format, whatever follows the request
    line: '{client:address} - {user:text} [{time}] {message="{_:request}"{_}}'
    order: *order
    samples:
      - line: '192.0.2.7 - ana [01/May/2026:12:00:00 +0000] "POST /login HTTP/1.1" FAILED LOGIN'
        time: 2026-05-01T12:00:00.000Z
        level: unknown

  request:
    about: A quoted request and its status, in any line that has a time and no level
    kind: request
    line: '"{message={method:[A-Z]} {path:[^ "]}{? {protocol:[^ "]}}}" {status}{? {bytes:[\d-]}}{? "{referrer:quoted}"{? "{agent:quoted}"}}{? {pairs={extra:rest}}}'
    order: *order
    samples:
      - line: '[23/Dec/2026 15:13:13] "GET /boom HTTP/1.1" 500 145'
        level: error
        time: 2026-12-23T15:13:13.000Z
        bytes: 145

  request-in-message:
    about: A request in the message of uvicorn, Werkzeug and the like
    kind: message
    line: '{?{client:address} {*- }}{?[{_:[^\]]}] }"{_:request}" {status}{_}'
    samples:
      - line: 'INFO:     127.0.0.1:43478 - "GET /missing HTTP/1.1" 404 Not Found'
        level: info
        status: 404
        path: /missing

  eventlet-request:
    about: A request in the message of eventlet's server, as in OpenStack
    kind: message
    line: '{client:address}{*,{_:address}} "{_:request}" status: {status} len: {bytes:digits} time: {duration}'
    duration_unit: s
    samples:
      - line: '2026-05-01 12:00:00.508 41 INFO shop.wsgi.server [-] 192.0.2.7 "GET /v2 HTTP/1.1" status: 200 len: 80 time: 0.25'
        duration: 250

  haproxy-http:
    about: HAProxy's `option httplog`
    line: >-
      {client:address} [{time}] {frontend:word} {backend:[^ /]}/{server:word}
      {timers={_:number}/{_:number}/{_:number}/{_:number}/{?+}{duration:number}} {=-1|{status}} {?+}{bytes:digits}
      {_:word} {_:word} {termination:word} {connections:word} {queues:word} {*\{{headers}\} }"{message:request}{?"{? {extra:rest}}}
    duration_unit: ms
    order: *order
    samples:
      - line: '127.0.0.1:58236 [23/Dec/2026:13:26:07.746] web2 dead/d1 0/0/-1/-1/1001 503 217 - - SC-- 1/1/0/0/1 0/0 "GET / HTTP/1.1"'
        level: error
        backend: dead
        duration: 1001

  haproxy-tcp:
    about: HAProxy's `option tcplog`
    line: "{client:address} [{time}] {message={frontend:word} {backend:[^ /]}/{server:word}} {timers={_:number}/{_:number}/{?+}{duration:number}} {?+}{bytes:digits} {termination:word} {connections:word} {queues:word}"
    duration_unit: ms
    samples:
      - line: "127.0.0.1:57772 [23/Dec/2026:13:26:09.238] web app/app1 1/0/12 114 -- 1/1/0/0/0 0/0"
        duration: 12

  envoy:
    about: The default access log of Envoy and of Istio
    line: '[{time}] "{message:request}" {=0|{status}} {flags:word} {?{details:word} {_:word} "{_:quoted}" }{received:digits} {bytes:digits} {duration:digits} {extra:rest}'
    duration_unit: ms
    order: *order
    samples:
      - line: '[2026-05-01T12:00:00.310Z] "POST /pay HTTP/2" 503 UF 154 91 226 - "192.0.2.7" "curl/8" "cc21" "shop" "10.0.2.1:80"'
        level: error
        duration: 226

  squid:
    about: Squid's native access log
    line: "{time} {duration:digits} {client:address} {result:[A-Z_]}/{status} {bytes:digits} {message={method:word} {path:text}} {user:text} {extra:rest}"
    duration_unit: ms
    order: *order
    samples:
      - line: "1798032406.880   1201 127.0.0.1 TCP_MISS/200 221 GET http://127.0.0.1:9000/slow - HIER_DIRECT/127.0.0.1 -"
        time: 2026-12-23T13:26:46.880Z
        duration: 1201

  nginx-proxy-manager:
    about: Nginx Proxy Manager
    line: '[{time}] {?{cache:word} {upstream_status:word} }{status} - {method:[A-Z]} {scheme:word} {host:text} "{message={path:quoted}}" [Client {client}] [Length {bytes:digits}] {extra:rest}'
    order: *order
    samples:
      - line: '[01/May/2026:12:00:00 +0000] - 502 502 - GET https shop.example "/pay" [Client 192.0.2.7] [Length 154] [Gzip -] [Sent-to shop] "curl/8" "-"'
        level: error
        client: 192.0.2.7

  aws-load-balancer:
    about: The application and classic load balancers of AWS
    line: '{?{type=http|https|h2|grpcs|ws|wss} }{time:iso_time} {balancer:name}{?/{_:word}} {client:address} {upstream:word} {_:number} {=-1|{duration}} {_:number} {=-|{status}} {upstream_status:word} {received:digits} {bytes:digits} "{message:request}" {extra:rest}'
    duration_unit: s
    order: *order
    samples:
      - line: 'https 2026-05-01T12:00:00.186641Z app/shop/50dc 192.0.2.7:2817 10.0.0.1:80 0.000 0.250 0.000 504 - 34 366 "GET https://shop.example:443/ HTTP/1.1" "curl/8"'
        level: error
        duration: 250

  iis:
    about: The W3C fields of IIS, the default ones or all
    line: >-
      {time} {?{site=W3SVC{_:digits}} {?{computer:name} }}{?{host:text} }{message={method:[A-Z]} {path=/{?{_:word}}|*}} {query:text}
      {port:digits} {user:text} {client:text} {?{protocol=HTTP/{_:word}} }{agent:text} {=|{referrer:text}
      |{cookie:text} {referrer:text} |{cookie:text} {referrer:text} {domain:text} }{status} {substatus:digits} {win32_status:digits}
      {?{bytes:digits} {received:digits} }{duration:digits}
    duration_unit: ms
    order: *order
    samples:
      - line: "2026-05-01 12:00:00 10.0.0.4 GET /pay id=7 443 - 192.0.2.7 curl/8 - 500 0 0 187"
        level: error
        duration: 187
      - line: "2026-05-01 12:00:00 W3SVC1 WEB1 ::1%0 GET / - 80 - ::1%0 HTTP/1.1 curl/8 - - shop.example 404 0 2 310 78 15"
        level: warn
        bytes: 310
        duration: 15

  iis-errors:
    about: The error log of HTTP.sys, under IIS
    line: "{time} {client:text} {client_port:digits} {host:text} {port:digits} {=- - -|{protocol=HTTP/{_:word}} {method:text} {path:text}} {?{=-|{_:digits}} }{=-|{status}} {site:[\\d-]} {message:name} {queue:text}"
    order: *order
    samples:
      - line: "2026-05-01 12:00:00 192.0.2.7 50112 10.0.0.4 80 HTTP/1.1 GET /pay 503 1 AppOffline shop"
        level: error
        message: AppOffline

  cloudfront:
    about: The standard log of CloudFront
    line: "{time} {edge={_:[A-Z]}{_:digits}{?-{_:word}}} {bytes:digits} {client:address} {message={method:[A-Z]} {host:text} {path:text}} {status} {referrer:text} {agent:text} {query:text} {extra={_:word} {result:text} {_:word} {_:word} {_:word} {_:digits} {duration}{_}}"
    duration_unit: s
    order: *order
    samples:
      - line: "2026-05-01\t12:00:00\tFRA56-P1\t392\t192.0.2.7\tGET\td1.cloudfront.net\t/pay\t502\t-\tcurl/8\t-\t-\tError\tAbc==\tshop.example\thttps\t23\t0.25\t-"
        level: error
        duration: 250

  coredns:
    about: The query log of CoreDNS
    line: '{?{time} }[{level}] {client:address} - {id:digits} {message="{type:[A-Z\d]} {_:word} {name:text} {_:[^"]}" {rcode:text} {flags:text} {bytes:digits} {duration}}'
    samples:
      - line: '[INFO] 127.0.0.1:50112 - 4711 "A IN shop.example. udp 41 false 4096" NXDOMAIN qr,rd,ra 68 0.0025s'
        rcode: NXDOMAIN
        duration: 2.5

  passenger:
    about: Phusion Passenger
    line: "[ {level:[DINWEC]}{?{_:digits}} {time} {pid:digits}/{thread:word} {logger:word} ]: {message}"
    levels: { n: info, c: fatal }
    samples:
      - line: "[ E 2026-05-01 12:00:00.2500 812/Tc age/Cor/App/Implementation.cpp:221 ]: Could not spawn process"
        level: error
        pid: 812

  gin:
    about: The logger of Gin
    line: '[GIN] {time} | {status} | {duration} | {client:text} |{? }{message={method:[A-Z]} {="{path:quoted}"|{path:text}}}'
    order: *order
    samples:
      - line: '[GIN] 2026/12/23 - 15:16:30 | 200 |      15.5µs |       127.0.0.1 | GET      "/"'
        duration: 0.0155
        path: /

  morgan:
    about: The formats dev, short and tiny of morgan
    line: "{?{client:address} {user:text} }{message={method=GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS} {path:text}{? {protocol=HTTP/{_:word}}}} {status} {={duration} ms - {bytes:word}|{bytes:word} - {duration} ms}"
    duration_unit: ms
    order: *order
    samples:
      - line: "GET /missing 404 1.507 ms - 146"
        level: warn
        duration: 1.507
      - line: "127.0.0.1 - GET / HTTP/1.1 200 2 - 3.083 ms"
        duration: 3.083

  uwsgi:
    about: The requests of uWSGI
    line: '[pid: {pid:digits}|app: {_}] {client:text} ({user}) \{{_}\} [{time}] {message={method:[A-Z]} {path:text}} => generated {bytes:digits} bytes in {duration} msecs {?via {_:word} }({protocol:word} {status}) {_}'
    duration_unit: ms
    order: *order
    samples:
      - line: "[pid: 3775|app: 0|req: 1/1] 127.0.0.1 () {28 vars in 291 bytes} [Wed Dec 23 15:13:05 2026] GET /boom => generated 265 bytes in 4 msecs (HTTP/1.1 500) 2 headers in 99 bytes (1 switches on core 0)"
        level: error
        duration: 4

  php-fpm-access:
    about: The access log of PHP-FPM
    line: '{client={_:address}|-} - {=|{user:text} }{time} "{message:request}" {status}{? {extra:rest}}'
    order: *order
    samples:
      - line: '- -  23/Dec/2026:15:13:36 +0000 "GET /a.php" 500'
        level: error

  caddy:
    about: Caddy's access log, which counts in seconds
    marks: [request.uri, logger, size]
    keys:
      {
        duration: duration,
        method: request.method,
        path: request.uri,
        client: request.client_ip|request.remote_ip,
        status: status,
      }
    duration_unit: s
    samples:
      - line: '{"level":"info","ts":1798032372.185088,"logger":"http.log.access.log0","msg":"handled request","request":{"remote_ip":"127.0.0.1","method":"GET","uri":"/"},"duration":0.0015,"size":3,"status":200,"resp_headers":{}}'
        duration: 1.5
        path: /

  traefik-json:
    about: Traefik's access log as JSON, which counts in nanoseconds
    marks: [DownstreamStatus]
    keys:
      {
        duration: Duration,
        status: DownstreamStatus,
        method: RequestMethod,
        path: RequestPath,
        client: ClientHost,
        time: time|StartUTC,
      }
    duration_unit: ns
    samples:
      - line: '{"ClientHost":"127.0.0.1","DownstreamStatus":502,"Duration":1250000,"RequestMethod":"GET","RequestPath":"/","level":"info","msg":"","time":"2026-12-23T13:26:21Z"}'
        status: 502
        duration: 1.25

  echo:
    about: The logger of Echo, whose plain latency is in nanoseconds
    marks: [latency_human]
    keys: { duration: latency_human, status: status }
    samples:
      - line: '{"time":"2026-05-01T12:00:00Z","method":"GET","uri":"/","status":500,"latency":1200000,"latency_human":"1.2ms"}'
        level: error
        duration: 1.2

  cloudflare:
    about: The HTTP requests of Cloudflare's Logpush
    marks: [EdgeResponseStatus]
    keys: { time: EdgeStartTimestamp, status: EdgeResponseStatus }
    samples:
      - line: '{"ClientRequestMethod":"GET","EdgeResponseStatus":502,"EdgeStartTimestamp":1777636800000000000}'
        level: error
        time: 2026-05-01T12:00:00.000Z

  keyed-access:
    about: Any access log in JSON or logfmt that has a status beside a request
    marks:
      - &status status|status_code|statusCode|response_code|http_status|response_status|http.response.status_code|httpRequest.status|res.statusCode
      - request|method|request_method|http_method|request_uri|uri|path|url|http.request.method|httpRequest.requestMethod|req.method
    keys: { status: *status }
    samples:
      - line: '{"time_local":"23/Dec/2026:13:25:58 +0000","request":"GET /dead HTTP/1.1","status":"502"}'
        level: error
      - line: "method=GET path=/orders status=404 duration=12.5"
        level: warn

  bare-request:
    about: A method, a path and a status after a time, as many frameworks log them
    line: "{=[{time}]|{time}} {?{client:address} }{message={method=GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS} {path=/{?{_:word}}}{? {protocol=HTTP/{_:word}}}} {?{=-|->} }{status}{? {?- |in }{duration={_:number}{? }{=ms|s|µs|us}}}{? {extra:rest}}"
    order: *order
    samples:
      - line: "2026-05-01T12:00:00Z GET /api/orders 500 12ms"
        level: error
        duration: 12

  status-before-request:
    about: The common format with the status before the request, as in nginx's own example
    line: '{client:address} - {user:text} [{time}] {status} "{message:request}"{? {bytes:[\d-]}}{? "{referrer:quoted}"{? "{agent:quoted}"}}{? {pairs={extra:rest}}}'
    order: *order
    samples:
      - line: '192.0.2.7 - - [01/May/2026:12:00:00 +0000] 503 "GET /pay HTTP/1.1" 12'
        level: error

  chi:
    about: The logger of chi
    line: '{time} {?[{request_id:[^\]]}] }"{message:request}" from {client:text} - {status} {bytes:digits}B in {duration}'
    order: *order
    samples:
      - line: '2026/05/01 12:00:00 "GET http://localhost/pay HTTP/1.1" from 127.0.0.1:50112 - 500 12B in 1.2ms'
        level: error
        duration: 1.2

  fiber:
    about: The logger of Fiber
    line: '{time} | {status} | {duration} | {client:text} | {message={method:[A-Z]} \| {path:text}}{? \|{? }{error:rest}}'
    order: *order
    samples:
      - line: "12:00:00 | 500 |     1.2ms | 127.0.0.1 | GET | /pay | -"
        path: /pay
        level: error
        duration: 1.2
