# errors.sh LOG: alerts on the errors that are new since the last run.
. "${BASH_SOURCE%/*}/common.sh"

enter_state "errors$1"
SUBJECT="Errors in $1" exec filter-logs --allow-empty --cursor cursor --pipe-to "$alert" "$1"
