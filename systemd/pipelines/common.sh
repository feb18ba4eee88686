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

# send_new SUBJECT COMMAND...: pipes what is new in a log to send-alert.
# A cursor moves once its lines are in the pipe, where they would die with send-alert. So the
# command gets a copy, which takes the cursor's place only when the lines are delivered or spooled.
send_new() {
  local subject=$1 statuses=(0 0)
  shift
  if [[ -e cursor ]]; then cp cursor cursor.next || return; else rm -f cursor.next; fi
  "$@" --cursor cursor.next | send-alert --subject "$subject" || statuses=("${PIPESTATUS[@]}")
  # 1 means spooled, unless it is Node's own status for an installation that does not start.
  if ((statuses[1] == 0)) || { ((statuses[1] == 1)) && send-alert --version >/dev/null; }; then
    [[ ! -e cursor.next ]] || mv cursor.next cursor || return
  fi
  return $((statuses[1] ? statuses[1] : statuses[0]))
}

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
