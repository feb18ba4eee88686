# journal.sh: alerts on the journal's errors that are new since the last run.
. "${BASH_SOURCE%/*}/common.sh"

enter_state journal
SUBJECT='Errors in the journal' exec filter-logs --journal --output json --allow-empty --cursor cursor --pipe-to "$alert"
