# health.sh: alerts when a check of the config file goes down or comes back.
. "${BASH_SOURCE%/*}/common.sh"

enter_state health
# A stop signals both tools. With a trap, the shell waits for them.
trap 'exit 0' TERM
check-health --every 30s --changes --state checks.json | send-alert --subject 'Health checks'
