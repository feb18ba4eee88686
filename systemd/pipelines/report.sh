# report.sh LOG: sends the report on all that was logged since the last one.
. "${BASH_SOURCE%/*}/common.sh"

enter_state "report$1"
SUBJECT="Report on $1" exec log-stats --output text --cursor cursor --pipe-to "$alert --no-cooldown" "$1"
