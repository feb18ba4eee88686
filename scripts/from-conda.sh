#!/bin/sh
# from-conda.sh NAME[=VERSION] [FOLDER]: installs conda-forge's build of a program once, and prints its bin folder.
# The status is 127 if the machine has no micromamba, mamba or conda.
set -eu
target=${2:-$(cd "$(dirname "$0")/.." && pwd)/.tools/$(echo "$1" | tr = -)}

if [ ! -d "$target/bin" ]; then
  conda=$(command -v micromamba || command -v mamba || command -v conda) || {
    echo "$1 comes from conda-forge, which needs micromamba, mamba or conda" >&2
    exit 127
  }
  "$conda" create --quiet --yes --prefix "$target" --override-channels --channel conda-forge "$1" >&2 || {
    rm -rf "$target"
    exit 1
  }
fi
echo "$target/bin"
