#!/usr/bin/env bash
# Loads each file of the folder `in` into $DATABASE_URL exactly once, and fails if a meter has a gap.
set -euo pipefail

psql -Xq -v ON_ERROR_STOP=1 "$DATABASE_URL" <<'SQL'
set client_min_messages = warning;
create table if not exists readings (time timestamptz not null, meter text not null, kwh numeric not null);
SQL

# The name is the id, so a file that is sent again with other figures is refused. Without --once, this keeps watching.
watch-dir -0 --once in | worker-pool -0 -P 2 pg-load --table readings --header --import-id {/} {} >&2

psql -XAt0 "$DATABASE_URL" -c 'select distinct meter from readings order by 1' |
  worker-pool -0 -k "$(dirname "$0")/check-meter"
