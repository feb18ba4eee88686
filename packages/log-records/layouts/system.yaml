# Syslog, the journal, the kernel, and the daemons of a server.
layouts:
  syslog-5424:
    about: Syslog by RFC 5424
    line: "<{priority}>1 {=-|{time}} {host:word} {app:word} {pid:word} {msgid:word} {pairs:structured_data}{?\\ }{?\\ }{?\uFEFF}{line}"
    writer: [host, app, pid]
    octal_escapes: true
    samples:
      - line: '<44>1 2026-12-23T15:19:29.442872+00:00 vm rsyslogd - - [origin x="1"]  action was treated as a user'
        level: warn
        facility: syslog
        x: 1
        message: action was treated as a user

  syslog-busybox:
    about: Syslog that names the level, as on BusyBox, OpenWrt and FreeBSD
    line:
      - "{={time:syslog_time} {?{host:host} }|{time:offset_time} {host:host} |{time} }{facility=kern|user|mail|daemon|auth|authpriv|syslog|cron|local{_:digits}}.{level} {app:tag}{?[{pid:digits}]}: {line}"
      - '{time:syslog_time} <{facility:[a-z\d]}.{level}> {host:host} {app:tag}{?[{pid:digits}]}: {line}'
    writer: [host, app, pid]
    samples:
      - line: "May  1 12:00:00 box daemon.err dnsmasq[812]: no upstream servers"
        level: error
        app: dnsmasq
      - line: "Fri May  1 12:00:00 2026 daemon.err uhttpd[812]: cannot bind"
        level: error
        app: uhttpd
        time: 2026-05-01T12:00:00.000Z
      - line: "2026-05-01T12:00:00+00:00 box local3.warning shop[812]: low stock"
        level: warn
        host: box
      - line: "May  1 12:00:00 <daemon.err> box ntpd[812]: no servers reachable"
        level: error
        facility: daemon
        message: no servers reachable

  syslog-solaris:
    about: The tag in which Solaris and illumos name a message's level
    line: '[ID {_:digits} {facility:[a-z\d]}.{level}] {line}'
    samples:
      - line: "May  1 12:00:00 box sshd[812]: [ID 800047 auth.crit] Timeout before authentication"
        level: fatal
        app: sshd
        message: Timeout before authentication

  syslog:
    about: Syslog's files, RFC 3164, and the short formats of journalctl
    line:
      - '{?<{priority}>}{time:syslog_time} {={host:host} {app:tag}{?[{pid:digits}]}|{app:tag}[{pid:digits}]|{app:name}|{host:host} {app:[^\[\]:]}[{pid:digits}]}{? ({context:[^)]})}: {line}'
      - '{?<{priority}>}{time:offset_time} {={host:host} {app:tag}[{pid:digits}]|{host:name} {app:tag}|{app:name}[{context:[\w.]}]}: {line}'
      - "{?<{priority}>}{={time}|[{? }{uptime:uptime}]} {host:host} {={app=kernel}|{app:tag}[{pid:digits}]}: {line}"
      - "{time:syslog_time} {host:host} {line={=-- MARK --|last message repeated }{_}}"
    writer: [host, app, pid]
    octal_escapes: true
    samples:
      - line: "Dec 23 15:19:30 vm shop[7987]: #033[33mWARN#033[0m low stock"
        level: warn
        host: vm
        app: shop
        pid: 7987
        message: low stock
      - line: "2026-12-23T15:17:40.785779+00:00 vm postfix/local[7285]: BCFDC21EA1E: to=<alice@localhost>, relay=local, status=sent"
        relay: local
        time: 2026-12-23T15:17:40.785Z
      - line: "2026-12-23T15:20:11.878165+00:00 vm dovecot: imap-login: Error: auth service is gone"
        level: error

  syslog-priority:
    about: A priority alone, as services write it for systemd
    line: "<{priority}>{line}"
    writer: []
    samples:
      - line: "<3>Shop.Orders[0] order failed"
        level: error

  syslog-repeated:
    about: The summary with which rsyslog replaces repeats
    line: "{message=message repeated {repeats:digits} times: [ {line}}"
    samples:
      - line: "Dec 23 15:19:30 vm shop[7987]: message repeated 4 times: [ error: connection refused]"
        level: error
        repeats: 4

  journal-json:
    about: The output of `journalctl -o json`
    marks: [MESSAGE, PRIORITY|__REALTIME_TIMESTAMP|__CURSOR]
    keys:
      {
        line: MESSAGE,
        level: PRIORITY,
        time: __REALTIME_TIMESTAMP,
        host: _HOSTNAME,
        app: SYSLOG_IDENTIFIER|_COMM,
        pid: _PID,
        unit: COREDUMP_UNIT|UNIT|USER_UNIT|_SYSTEMD_USER_UNIT|_SYSTEMD_UNIT,
      }
    level_scale: syslog
    writer: [host, app, pid]
    samples:
      - line: '{"__REALTIME_TIMESTAMP":"1777636800000000","PRIORITY":"4","SYSLOG_IDENTIFIER":"shop","MESSAGE":"low stock"}'
        level: warn
        app: shop
        time: 2026-05-01T12:00:00.000Z

  dmesg:
    about: The kernel's ring buffer, also as `dmesg -x`, `-T` and `--time-format iso` print it
    line:
      - '{?{facility:[a-z\d]}{? }:{level}{? }: }[{? }{uptime:uptime}]{?[{? }{thread:[TC\d]}]} {line}'
      - "{facility=kern|user|daemon}{? }:{level}{? }: {?[{time}] }{line}"
      - "{=[{time:dmesg_time}]|{time:dmesg_time}} {line}"
    writer: []
    program: kernel
    samples:
      - line: "kern  :err   : [    3.141592] ata1: link is slow to respond"
        level: error
        uptime: 3.141592
        message: "ata1: link is slow to respond"

  kmsg:
    about: The records of /dev/kmsg, and of netconsole in its extended form
    line: "{priority},{sequence:digits},{uptime_us:digits},{_:[-c+]}{?,{_:[^;]}};{line}"
    writer: []
    program: kernel
    samples:
      - line: "3,412,3141592,-;ata1: link is slow to respond"
        level: error
        sequence: 412
        message: "ata1: link is slow to respond"

  tai64n:
    about: The stamps of multilog, s6-log and `svlogd -t`, whose time is not decoded
    line: '@{tai64n=4000{_:[\da-f]}} {line}'
    writer: []
    samples:
      - line: "@400000006b3429fd16ded1fc fatal: order failed"
        level: fatal
        message: order failed

  auditd:
    about: The kernel's audit log
    line: "{?node={_:word} }type={_:word} msg=audit({time}:{serial:digits}){? }: {message}"
    samples:
      - line: "type=USER_LOGIN msg=audit(1777636800.178:412): pid=812 uid=0 res=failed"
        time: 2026-05-01T12:00:00.178Z
        type: USER_LOGIN

  cisco:
    about: The messages of Cisco's devices, whose tag holds the level
    line: '{?{_:digits}: }{?{?*}{time}{?:} {?{host:host}{? }: |{host:host} }}%{code={_:[A-Z\d_]}-{level:[0-7]}-{_:[A-Z\d_]}}: {message}'
    level_scale: syslog
    samples:
      - line: "May  1 12:00:00: %LINK-3-UPDOWN: Interface Gi0/1, changed state to down"
        level: error
        code: LINK-3-UPDOWN

  samba:
    about: Samba, whose message is on the next line
    line: '[{time}, {verbosity:digits}{?, {context}}] {logger:word}\n {message}'
    samples:
      - line: |
          [2026/12/23 15:19:20.306638,  0] ../../source3/smbd/server.c:1741(main)
            smbd version 4.17.12-Debian started.
        verbosity: 0
        message: smbd version 4.17.12-Debian started.

  puppet:
    about: Puppet's log file
    line: "{time} {logger=Puppet|/Stage{_:[^ ]}} ({level}): {message}"
    samples:
      - line: "2026-05-01 12:00:00 +0000 Puppet (err): Could not retrieve catalog"
        level: error
        message: Could not retrieve catalog

  stunnel:
    about: stunnel
    line: "{?{time} }LOG{level:[0-7]}[{thread}]: {message}"
    level_scale: syslog
    samples:
      - line: "2026.12.23 15:19:11 LOG3[0]: No more addresses to connect"
        level: error

  cups:
    about: The error log of CUPS
    line: "{level:[ACDdEINWX]} [{time}] {message}"
    levels: { a: fatal, c: fatal, n: info, x: fatal }
    samples:
      - line: "E [01/May/2026:12:00:00 +0000] Unable to open listen socket"
        level: error

  exim:
    about: The lines of Exim's main log that are about one message
    line: '{time}{? [{pid:digits}]} {message_id={_:[\w]}-{_:[\w]}-{_:[\w]}} {message={=<=|=>|->|**|==|Completed}{_}}'
    samples:
      - line: "2026-12-23 15:17:45 1xgO65-0001uE-14 <= alice@localhost P=esmtp S=229"
        message_id: 1xgO65-0001uE-14
        S: 229

  xferlog:
    about: The transfer log of vsftpd and ProFTPD
    line: "{time} {duration:digits} {client:text} {bytes:digits} {message={path:text} {_:[ab]} {_:[_CUT]} {direction:[iod]} {_:[agr]}} {user:text} {_}"
    duration_unit: s
    samples:
      - line: "Wed Dec 23 15:19:02 2026 1 127.0.0.1 89 /home/alice/f.txt b _ i r alice ftp 0 * c"
        duration: 1000
        user: alice

  zabbix:
    about: The server and agent of Zabbix
    line: "{? }{pid:digits}:{time:digits_time} {message}"
    samples:
      - line: "   812:20260501:120000.250 housekeeper deleted 0 events"
        time: 2026-05-01T12:00:00.250Z

  icinga:
    about: Icinga 2
    line: '{?[{time}] }{level=debug|notice|information|warning|critical}/{logger:[\w]}: {message}'
    samples:
      - line: "[2026-05-01 12:00:00 +0000] critical/ApiListener: Cannot bind TCP socket"
        level: fatal
        logger: ApiListener

  qbittorrent:
    about: qBittorrent
    line: "({level:[NIWC]}) {time} - {message}"
    levels: { n: info, c: fatal }
    samples:
      - line: "(C) 2026-05-01T12:00:00 - File error alert"
        level: fatal

  nagios:
    about: The events of Nagios and Naemon, whose ALERT is no level
    line: "[{time:digits_time}] {message={=SERVICE|HOST} {?{=DOWNTIME|FLAPPING} }ALERT: {_}}"
    samples:
      - line: "[1777636800] SERVICE ALERT: web1;HTTP;OK;HARD;1;HTTP OK"
        level: unknown
        time: 2026-05-01T12:00:00.000Z

  libvirt:
    about: The daemons of libvirt
    line: "{time}: {tid:digits}: {level} : {?{logger={_:[\\w]}:{_:digits}} : }{message}"
    samples:
      - line: "2026-05-01 12:00:00.250+0000: 812: error : virNetSocketReadWire:1793 : End of file while reading data"
        level: error
        message: End of file while reading data

  ceph:
    about: The daemons of Ceph, which write errors at level -1
    line: "{time} {thread=7{_:[\\da-f]}} {level=-1|{_:digits}} {message}"
    levels: { "-1": error, "0": info, "1": info }
    samples:
      - line: "2026-05-01T12:00:00.250+0000 7f8a1b2c3700 -1 osd.0 12 heartbeat_check: no reply from osd.3"
        level: error

  sssd:
    about: SSSD, whose level is a bit mask
    line: "({time}){?:} {logger:text} [{function:[\\w]}] ({level=0x{_:[\\da-f]}}): {message}"
    levels:
      {
        "0x0010": fatal,
        "0x0020": error,
        "0x0040": error,
        "0x0080": warn,
        "0x0100": info,
        "0x0200": debug,
        "0x0400": debug,
      }
    samples:
      - line: "(2026-05-01 12:00:00): [be[shop]] [sdap_connect_done] (0x0040): Unable to connect"
        level: error
        time: 2026-05-01T12:00:00.000Z

  cron:
    about: What cron says of a user's jobs, whatever the user is called
    line: "({user:[^ )]}) {=CMD|CMDEND|CMDOUT|RELOAD|LIST|REPLACE|MAIL} {_}"
    samples:
      - line: "May  1 12:00:00 web1 CRON[41]: (alert) CMD (/usr/bin/check)"
        level: unknown
        user: alert
