#!/usr/bin/env bash
# run.sh LOG: loads the records of a log that are not in $DATABASE_URL yet, and counts them by time.
set -euo pipefail

psql -Xq -v ON_ERROR_STOP=1 "$DATABASE_URL" <<'SQL'
set client_min_messages = warning;
create table if not exists logs (time timestamptz, level text, message text, fields jsonb);
SQL

filter-logs --level all --allow-empty -o json "$1" |
  pg-load --table logs --rest fields --import-id "$(realpath "$1")" >&2

# With TimescaleDB, time_bucket does what date_bin does. The latter needs PostgreSQL 14.
psql -X --csv "$DATABASE_URL" -c "
  select date_bin('10 seconds', time, '2000-01-01') as start,
    count(*) as records, count(*) filter (where level = 'error') as errors
  from logs where time is not null group by 1 order by 1"
