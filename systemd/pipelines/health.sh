# health.sh: alerts when a check of the config file goes down or comes back.
. "${BASH_SOURCE%/*}/common.sh"

check() { exec check-health --every 30s --changes; }
alert() { exec send-alert --subject 'Health checks'; }

enter_state health
keep_piping check alert
