#!/bin/sh
# What `make demo` shows. The first sample mixes text, JSON, logfmt and an access log.
set -eu
cd "$(dirname "$0")"
PATH=$PWD/../bin:$PATH

show() {
  printf '\n# %s\n$ %s\n' "$1" "$2"
  sh -c "$2"
}

show 'Errors, in whatever format, each with its stack trace' 'cat shop.log | filter-logs'
show 'Warnings and worse, laid out for reading' 'filter-logs --level warn --output pretty shop.log'
show 'Anything slow, as CSV' "filter-logs --where 'duration>1s' -o csv --fields time,level,duration shop.log"

node requests.mjs >requests.log
show 'In a longer log: what is wrong, since when, and what those requests have in common' 'log-stats requests.log'
show 'The whole request of the first error' 'filter-logs --related request_id -m 1 requests.log'
