#!/bin/sh
# get-postgres.sh FOLDER: unpacks Debian's or conda-forge's build of PostgreSQL there, with no need for root.
set -eu
target=$1 work=$1.part

from_debian() {
  mkdir -p "$work/lists/partial" "$work/cache/archives/partial" "$work/tree"
  set -- apt-get -qq -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work/cache" \
    -o Debug::NoLocking=1 -o "APT::Sandbox::User=$(id -un)"
  "$@" update && "$@" install -y --download-only --no-install-recommends postgresql pgbouncer || return
  for package in "$work"/cache/archives/*.deb; do dpkg-deb -x "$package" "$work/tree" || return; done
  mv "$work/tree" "$target"
}

trap 'rm -rf "$work"' EXIT
rm -rf "$work" "$target"
if command -v apt-get >/dev/null && from_debian; then exit 0; fi
sh "$(dirname "$0")/from-conda.sh" postgresql "$target" >/dev/null
