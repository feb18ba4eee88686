# errors.sh LOG: alerts on the errors that are new since the last run.
. "${BASH_SOURCE%/*}/common.sh"

enter_state "errors$1"
send_new "Errors in $1" filter-logs --allow-empty "$1"
