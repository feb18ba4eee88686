# What the units' pipelines share. They need STATE_DIRECTORY and a config file, and not systemd itself.
set -euo pipefail

export PIPEWRIGHT_CONFIG=${PIPEWRIGHT_CONFIG:-$CREDENTIALS_DIRECTORY/config.yaml}
export SEND_ALERT_FALLBACK=$STATE_DIRECTORY/fallback.json

# For --pipe-to: one alert for a run. The subject is in a variable, so that a path in it stays text.
alert='send-alert --allow-spooled --window 1h --subject "$SUBJECT"'

# enter_state NAME: makes the pipeline's own folder the current one.
enter_state() {
  mkdir -p "$STATE_DIRECTORY/$1"
  cd "$STATE_DIRECTORY/$1"
}
