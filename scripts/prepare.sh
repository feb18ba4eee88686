#!/bin/sh
# npm runs this before it packs, and when it installs from git. A global install from git gives it
# no dev dependencies, so it gets them itself.
set -eu
[ -x node_modules/.bin/tsx ] || npm ci --global=false --prefix=. --include=dev --ignore-scripts >&2
exec node_modules/.bin/tsx scripts/build.ts
