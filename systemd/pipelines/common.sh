# What the units' pipelines share. They need STATE_DIRECTORY and a config file, and not systemd itself.
set -euo pipefail

export PIPEWRIGHT_CONFIG=${PIPEWRIGHT_CONFIG:-$CREDENTIALS_DIRECTORY/config.yaml}
# One spool for all units, so that any of them delivers what another had to keep.
export SEND_ALERT_SPOOL=${SEND_ALERT_SPOOL:-$STATE_DIRECTORY/spool}

# enter_state NAME: makes the pipeline's own folder the current one.
enter_state() {
  mkdir -p "$STATE_DIRECTORY/$1"
  cd "$STATE_DIRECTORY/$1"
}

# For --pipe-to. The subject is in a variable, so that a path in it stays text.
alert='send-alert --allow-spooled --subject "$SUBJECT"'

# keep_piping PRODUCER CONSUMER: runs two functions as a pipe until a stop, and fails if either ends.
# In a plain pipe, an idle producer would not notice that the consumer has gone.
keep_piping() {
  local producer consumer status=0 stopping=
  rm -f pipe
  mkfifo pipe
  "$1" >pipe &
  producer=$!
  "$2" <pipe &
  consumer=$!
  trap 'stopping=yes; kill "$producer" "$consumer" 2>/dev/null || :' TERM INT
  wait -n || status=$?
  # A second signal would end it at once.
  [[ $stopping ]] || kill "$producer" 2>/dev/null || :
  trap '' TERM INT
  wait "$producer" "$consumer" || :
  [[ $stopping ]] || return $((status ? status : 1))
}
