#!/usr/bin/env bash
# Brings two tables of the database $SOURCE_URL up to date in $DATABASE_URL, and joins them there.
set -euo pipefail

psql -Xq -v ON_ERROR_STOP=1 "$DATABASE_URL" <<'SQL'
set client_min_messages = warning;
create table if not exists customers (id int primary key, name text);
create table if not exists orders (id int primary key, customer_id int references customers, total numeric);
SQL

# Through a file, since a source that breaks off in mid-row would look to a pipe like one that has ended.
rows=$(mktemp)
trap 'rm -f "$rows"' EXIT
for table in customers orders; do
  psql -Xq "$SOURCE_URL" -c "copy $table to stdout (format csv, header)" >"$rows"
  pg-load --table "$table" --header --on-conflict update "$rows" >&2
done

psql -X --csv "$DATABASE_URL" -c '
  select name, sum(total) as revenue
  from orders join customers on customers.id = customer_id
  group by name order by revenue desc'
