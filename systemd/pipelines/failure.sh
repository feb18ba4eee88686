# failure.sh UNIT: sends the last journal lines of a unit that has failed.
. "${BASH_SOURCE%/*}/common.sh"

enter_state failure
status=0
lines=$(journalctl --unit "$1" --lines 30 --output short-iso --no-hostname --no-pager --quiet 2>&1) || status=$?

# A timer may fail in the same way every minute. That is told once an hour.
told="./$1.$(tr -d 0-9 <<<"$lines" | sort -u | cksum | cut -d ' ' -f 1)"
find . -type f -mmin +60 -delete || :
if [[ -e $told ]]; then
  echo "the same failure of $1 was sent within the last hour" >&2
  exec send-alert </dev/null
fi

printf '%s\n' "${lines:-The journal has no lines of $1.}" | send-alert --subject "$1 failed"
touch "$told"
exit "$status"
