# Lines of syslog and the journal that mean trouble, though they state no level. --no-infer-levels turns these off.
layouts:
  out-of-memory:
    about: A process was killed for memory, or an allocation failed
    trouble_in: [kernel, systemd-oomd, earlyoom]
    level: error
    line:
      - "{=Out|Memory cgroup out} of memory{_}"
      - "{=Killed process |Killed /|sending SIGTERM to process |sending SIGKILL to process |oom-kill:}{_}"
      - "{_:word} {?{_:word} }{=invoked oom-killer|page allocation failure}{_}"
    samples:
      - line: "May  1 12:00:00 web1 kernel: Memory cgroup out of memory: Killed process 281 (python3) total-vm:209080kB"
        level: error

  kernel-failure:
    about: A panic, an oops or a lockup of the kernel
    trouble_in: [kernel]
    level: error
    line:
      - "{=Kernel panic|Oops|BUG: |kernel BUG at|Unable to handle kernel|Internal error: |invalid opcode: |NETDEV WATCHDOG}{_}"
      - "{?NMI }watchdog: {=BUG: |{?CPU{_:digits}: }Watchdog detected}{_}"
      - "{?rcu: }INFO: {=task {_} blocked for more|rcu_{_:word} {?self-}detected }{_}"
      - "{?nf_conntrack: }nf_conntrack: table full{_}"
      - "VFS: file-max limit {_}"
    samples:
      - line: "May  1 12:00:00 web1 kernel: VFS: file-max limit 65536 reached"
        level: error
      - line: "May  1 12:00:00 web1 kernel: [  812.000001] watchdog: BUG: soft lockup - CPU#1 stuck for 22s! [shop:41]"
        level: error

  segfault:
    about: A segfault or a protection fault
    trouble_in: [kernel]
    level: error
    line:
      - "{=general protection fault|traps: }{_}"
      - '{_:[^\[]}[{_:digits}]{?:} {=segfault at|general protection|trap }{_}'
    samples:
      - line: "May  1 12:00:00 web1 kernel: shop[41]: segfault at 0 ip 0000561b sp 00007ffd error 6 in shop"
        level: error

  core-dump:
    about: A core dump
    trouble_in: [systemd-coredump, abrt-hook-ccpp]
    level: error
    line: "Process {_:digits} ({_}) of user {_:digits} {=dumped core|terminated abnormally|killed by}{_}"
    samples:
      - line: "May  1 12:00:00 web1 systemd-coredump[90]: Process 41 (shop) of user 1000 dumped core."
        level: error

  disk-failure:
    about: A disk that fails, or other faulty hardware
    trouble_in: [kernel]
    level: error
    line:
      - "{?blk_update_request: |print_req_error: |end_request: }{=I/O|critical {_:word}|timeout} error, dev {_}"
      - "{=Buffer I/O error|md: super_written gets error|sd {_:word} rejecting I/O}{_}"
      - 'ata{_:[\d.]}: {=failed command|exception Emask|error: |COMRESET failed|SRST failed|disabled}{_}'
      - "sd {_:word} [{_}] {?tag#{_:digits} }{=FAILED Result|Sense Key : {=Medium|Hardware} Error|Add. Sense: Unrecovered}{_}"
      - "nvme nvme{_:digits}: {=controller is down|Removing after|Disabling device|Device not ready|I/O {_} timeout}{_}"
      - "md/raid{_:word} {=Disk failure|not enough operational|Cannot continue}{_}"
      - '{?mce: }{?\{{_:digits}\}}[Hardware Error]{_}'
      - "EDAC {_:word} {_:digits} UE {_}"
      - "NVRM: Xid {_}"
    samples:
      - line: "May  1 12:00:00 web1 kernel: NVRM: Xid (PCI:0000:01:00): 79, GPU has fallen off the bus."
        level: error
      - line: "May  1 12:00:00 web1 kernel: critical medium error, dev sda, sector 80 op 0x0:(READ)"
        level: error

  disk-monitor:
    about: What smartd, mdadm and ZFS report of a failing disk
    trouble_in: [smartd, mdadm, zed]
    level: error
    line:
      - "Device: {_:[^,]}, {=FAILED|Failed SMART|{_:digits} Currently unreadable|{_:digits} Offline uncorrectable}{_}"
      - "{=Fail|FailSpare|DegradedArray|DeviceDisappeared} event detected{_}"
      - "eid={_:digits} class={=io |checksum |statechange {_}vdev_state={=FAULTED|UNAVAIL|DEGRADED}}{_}"
    samples:
      - line: "May  1 12:00:00 web1 smartd[7]: Device: /dev/sda [SAT], 8 Currently unreadable (pending) sectors"
        level: error

  file-system-failure:
    about: A damaged file system
    trouble_in: [kernel]
    level: error
    line:
      - '{_:[A-Z\d]}{?-fs}{?:} {=error|critical}{_}'
      - '{_:[A-Z\d]}-fs ({_}): {=Remounting filesystem read-only|I/O error|error|mount failed|failed to|unable to read|VFS: Can}{_}'
      - "XFS ({_}): {=Corruption|Metadata {=corruption|CRC error|I/O}|metadata I/O error|log I/O error|Log I/O|Internal error|Filesystem has been shut down|Unmount and run}{_}"
      - "{=Aborting journal|JBD2: {=Error|I/O error|Detected IO errors}|VFS: Unable to mount|CIFS: VFS: cifs_mount failed}{_}"
      - "nfs: server {_:word} not responding{_}"
    samples:
      - line: "May  1 12:00:00 web1 kernel: EXT4-fs (sda1): Remounting filesystem read-only"
        level: error

  mount-failure:
    about: A mount or a check of a file system that failed
    trouble_in: [mount, systemd-fsck, fsck]
    level: error
    line:
      - "mount: {_:word} {=wrong fs type|special device|can't|cannot|unknown filesystem|mount point does not|mount(2) system call failed|permission denied}{_}"
      - "{=mount error|mount.nfs{?4}: {=access denied|Connection|Failed|failed}|fsck failed}{_}"
      - "{_:word} UNEXPECTED INCONSISTENCY{_}"
    samples:
      - line: "May  1 12:00:00 web1 mount[90]: mount: /data: special device /dev/sdb1 does not exist."
        level: error

  unit-failure:
    about: A unit of systemd that failed
    trouble_in: [systemd]
    level: error
    line:
      - "{=Failed to {=start|mount|listen on|activate swap|set up automount}|Dependency failed for|Timed out waiting for device} {_}"
      - "{_:[^ :]}: {=Failed with result|Failed at step|Failed to execute|Unit entered failed state|Start request repeated too quickly|Watchdog timeout}{_}"
      - "{_:[^ :]}: {=A process of this unit has been killed by the OOM|{_:word} operation timed out}{_}"
      - "{_:[^ :]}: {_:word} process exited, code={=dumped|killed, status={=6|9|11}/|exited, status={_:[1-9]}{?{_:digits}}/{_:[A-Z]}}{_}"
      - "{_:[^ :]}: Mount process exited, code=exited, status={_:[1-9]}{_}"
      - "{_:[^ .]}.{=service|mount|socket} failed."
      - "Unit {_:word} entered failed state."
    samples:
      - line: "May  1 12:00:00 web1 systemd[1]: nightly.service: Failed with result 'oom-kill'."
        level: error

  unit-start-failure:
    about: A unit's process that could not start, which systemd logs under that process's name
    trouble_in: [any]
    level: error
    line: "{_:[^ :]}: Failed {=at step|to locate executable} {_}"
    samples:
      - line: "May  1 12:00:00 web1 (shop)[41]: shop.service: Failed at step EXEC spawning /opt/shop: No such file or directory"
        level: error
