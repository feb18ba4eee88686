# drop.sh FOLDER: runs the config file's worker-pool script once for each file, and alerts on those that fail.
. "${BASH_SOURCE%/*}/common.sh"

folder=$1

watch() { exec watch-dir --existing --output json "$folder"; }
work() { exec worker-pool --json --key '{path} {size} {mtime}' --joblog jobs.log --resume; }

# A file that fails does not stop the service, and neither does an alert that fails.
alert_on_failures() {
  trap 'kill $(jobs -p) 2>/dev/null; exit' TERM
  while :; do
    if [[ -e jobs.log && ! looked -nt jobs.log ]]; then
      # Dated before the look, so that a job that ends meanwhile calls for another.
      touch looking
      SUBJECT="Failed jobs in $folder" filter-logs --level error --allow-empty --cursor cursor --pipe-to "$alert" jobs.log &&
        mv looking looked
    fi
    sleep 10 &
    wait
  done
}

enter_state "drop$folder"
alert_on_failures &
trap "kill $! 2>/dev/null || :" EXIT
keep_piping watch work
