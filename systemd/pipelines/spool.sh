# spool.sh: sends the alerts that had to be kept, and what a cooldown has held back.
. "${BASH_SOURCE%/*}/common.sh"

exec send-alert --allow-spooled --retries 0 </dev/null
