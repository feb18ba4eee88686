/** Fields of the journal that say where an entry came from and how it is stored. A * is any ending. */
const BOOKKEEPING = `
  __* _AUDIT_* _BOOT_ID _CAP_EFFECTIVE _CMDLINE _COMM _EXE _GID _HOSTNAME _KERNEL_* _LINE_BREAK
  _MACHINE_ID _NAMESPACE _PID _RUNTIME_SCOPE _SELINUX_CONTEXT _SOURCE_* _STREAM_ID _SYSTEMD_* _TRANSPORT
  _UDEV_* _UID CODE_FILE CODE_FUNC CODE_LINE INVOCATION_ID JOB_ID MESSAGE_ID SYSLOG_* TID UNIT
  USER_INVOCATION_ID USER_UNIT`;

let pattern: RegExp | undefined;

export function isBookkeeping(name: string): boolean {
  pattern ??= new RegExp(
    `^(?:${BOOKKEEPING.trim().replace(/\s+/g, "|").replaceAll("*", "[A-Z_]+")})$`,
  );
  return pattern.test(name);
}
