# drop.sh FOLDER: runs the config file's worker-pool script once for each file, and alerts on those that fail.
. "${BASH_SOURCE%/*}/common.sh"

enter_state "drop$1"
export SUBJECT="Failed jobs in $1"

# A file that fails does not stop the service, and neither does an alert that fails.
while sleep 5; do
  size=$(stat -c %s jobs.log 2>/dev/null) && [[ $size != "${told:-}" ]] || continue
  filter-logs --level error --fields time,level,message,key,exit_code,stderr --output json \
    --allow-empty --cursor cursor --pipe-to "$alert" jobs.log && told=$size
done >&2 &
trap "kill $! || :" EXIT

watch-dir --existing --output json "$1" | worker-pool --json --key '{path} {size} {mtime}' --serial-by '{path}' \
  --joblog jobs.log --resume &
# A stop signals only this shell. worker-pool lets its jobs finish, and watch-dir ends with its reader.
trap "kill $!; wait $! || :; exit 0" TERM INT
wait $!
