#!/bin/sh
# Makes the pictures of the report in this folder, from the sample log. It needs a build, and chromium.
set -eu
cd "$(dirname "$0")"
export TZ=UTC LC_ALL=C.UTF-8 PATH="$PWD/../../bin:$PATH"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# picture NAME WIDTH,HEIGHT
picture() {
  chromium --headless --no-sandbox --hide-scrollbars --disable-background-networking --user-data-dir="$work/profile" \
    --window-size="$2" --screenshot="$1.png" "file://$work/$1.html" >/dev/null 2>&1
}

node ../../examples/requests.mjs >"$work/requests.log"
(cd "$work" && log-stats -o html requests.log >report-page.html)
picture report-page 1000,990

{
  echo '<meta charset="utf-8"><style>body { margin: 20px; background: #1d2021; color: #ebdbb2 }'
  echo 'pre { font: 15px/18px "DejaVu Sans Mono" } .c1 { font-weight: bold } .c2 { opacity: .6 }'
  echo '.c31 { color: #fb6a5a } .c32 { color: #b8bb26 } .c33 { color: #fabd2f } .c34, .c36 { color: #83a598 }</style>'
  echo '<pre>$ log-stats requests.log'
  log-stats --color always "$work/requests.log" |
    sed -E 's/&/\&amp;/g; s/</\&lt;/g; s|\x1b\[0m|</span>|g; s/\x1b\[([0-9]+)m/<span class="c\1">/g'
} >"$work/report.html"
picture report 780,836
