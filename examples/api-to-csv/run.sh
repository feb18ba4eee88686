#!/usr/bin/env bash
# Prints the large paid orders of an API as CSV.
set -euo pipefail

# jq before 1.7 rounds numbers to 17 digits. It leaves strings, like these totals, alone.
curl -fsS "${SERVER:-http://127.0.0.1:8080}/api/orders" |
  jq -c '.orders[]' |
  filter-logs --where 'status=paid and total>=100' --fields id,customer.name,total --allow-empty -o csv
