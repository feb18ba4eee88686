# report.sh LOG: sends the report on all that was logged since the last one.
. "${BASH_SOURCE%/*}/common.sh"

enter_state "report$1"
send_new "Report on $1" log-stats --output text "$1"
