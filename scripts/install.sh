#!/bin/sh
# install.sh install|uninstall PREFIX DESTDIR [NODE], for the Makefile. It starts and enables nothing.
# With NODE, the tools run on the Node at that path, and not on the one that they find.
set -eu
umask 022
cd "$(dirname "$0")/.."

prefix=${2%/} destdir=$3 own_node=${4:-}
root=$destdir$prefix
home=$root/lib/pipewright
units=$root/lib/systemd/system
manual=$root/share/doc/pipewright
config=$destdir/etc/pipewright/config.yaml

case $2 in
[!/]* | '' | *[!A-Za-z0-9_./+@-]*)
  echo "make: PREFIX is \"$2\"; give an absolute path of letters, digits and _ . / + @ -, which units can name" >&2
  exit 2
  ;;
esac

# put FILE TARGET
put() {
  mkdir -p "${2%/*}"
  install -m 644 "$1" "$2"
}

# each_file ACTION TOOL: calls ACTION with the source and the target of each file that a tool has.
each_file() {
  "$1" "dist/man/$2.1" "$root/share/man/man1/$2.1"
  "$1" "dist/completions/$2.bash" "$root/share/bash-completion/completions/$2"
  "$1" "dist/completions/_$2" "$root/share/zsh/site-functions/_$2"
  "$1" "dist/completions/$2.fish" "$root/share/fish/vendor_completions.d/$2.fish"
}

remove_target() { rm -f "$2"; }

# It goes by what is installed, so it needs no build, and also removes what an older release had.
uninstall() {
  for path in "$home"/bin/*; do
    [ -x "$path" ] || continue
    rm -f "$root/bin/${path##*/}"
    each_file remove_target "${path##*/}"
  done
  for unit in systemd/*.service systemd/*.timer; do rm -f "$units/${unit##*/}"; done
  rm -rf "$home" "$manual"
}

install_tools() {
  mkdir -p "$home/dist" "$root/bin" "$manual"
  cp -R bin systemd/pipelines "$home"
  cp -R dist/lib dist/vendor "$home/dist"
  cp -R docs/. examples "$manual"
  chmod -R u=rwX,go=rX "$home" "$manual"
  for path in bin/*; do
    [ -x "$path" ] || continue
    [ -z "$own_node" ] || sed -i "1s|.*|#!$own_node|" "$home/$path"
    ln -sf "../lib/pipewright/$path" "$root/$path"
    each_file put "${path##*/}"
  done
}

install_units() {
  node=
  [ -n "$own_node" ] || node=$(dirname "$(command -v node)")
  case $node in
  /usr/local/bin | /usr/bin | /bin) node= ;;
  /home/* | /root/*) echo "make: the units may not be able to run $node/node; install Node for all users" >&2 ;;
  esac
  search=$(printf '%s\n' "$prefix/bin" "$node" /usr/local/bin /usr/bin /bin | awk '$0 && !seen[$0]++' | paste -s -d :)
  mkdir -p "$units"
  for unit in systemd/*.service systemd/*.timer; do
    sed -e "s|/usr/local/|$prefix/|g" -e "s|^Environment=PATH=.*|Environment=\"PATH=$search\"|" "$unit" >"$units/${unit##*/}"
  done
}

install_config() {
  if [ -e "$config" ] || [ -L "$config" ]; then return; fi
  { mkdir -p "${config%/*}" && install -m 600 systemd/config.yaml "$config"; } 2>/dev/null ||
    echo "make: cannot write $config, which only the units need" >&2
}

uninstall
if [ "$1" = install ]; then
  install_tools
  install_units
  install_config
  echo "Installed into $root. The way to a first alert is in $manual/unattended.md"
fi
