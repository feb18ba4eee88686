# failure.sh UNIT: sends the journal lines of the run in which a unit has failed.
. "${BASH_SOURCE%/*}/common.sh"

# A process's last lines may lack the id of its run, so they are found by where the run starts.
run=${MONITOR_INVOCATION_ID:-$(journalctl _PID=1 UNIT="$1" --lines 1 --output cat --output-fields INVOCATION_ID || :)}
start=$(journalctl INVOCATION_ID="$run" --output export | sed -n '/^__CURSOR=/{s///p;q}') || :

{ journalctl --unit "$1" ${start:+"--cursor=$start"} --output short-iso --no-hostname --quiet 2>&1 || :; } |
  sed '/ Consumed .* CPU time\|Triggering OnFailure=/d' | tail -n 30 | { grep -a . || echo "The journal has no lines of $1."; } |
  send-alert --cooldown 1h --subject "$1 failed"
