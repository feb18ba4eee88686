#!/bin/sh
# build-deb.sh FILE: packs what `make install` installs, with a private copy of the Node on the path.
set -eu
umask 022
cd "$(dirname "$0")/.."

fail() {
  echo "make: $*" >&2
  exit 2
}

command -v dpkg-deb >/dev/null || fail "dpkg-deb is missing; build the package on Debian or Ubuntu"
node=$(node -p process.execPath)

# The packages that the libraries of an official Node come from. Its glibc is the newest that it names.
libraries=$(ldd "$node" | awk '$2 == "=>" { print $1 }' | grep -vE '^(libc|libm|libdl|librt|libpthread|libatomic|libgcc_s|libstdc\+\+|/.*/ld-linux[^.]*)\.so' || true)
[ -z "$libraries" ] ||
  fail "$node is not one self-contained file, since it needs $(echo $libraries); put a Node from nodejs.org or NodeSource first on the path"
depends="libc6 (>= $(grep -aoE 'GLIBC_2\.[0-9]+' "$node" | cut -d _ -f 2 | sort -V | tail -n 1)), libgcc-s1, libstdc++6"
if ldd "$node" | grep -q libatomic; then depends="$depends, libatomic1"; fi

for node_licence in "${node%/bin/*}/LICENSE" "${node%/bin/*}/share/doc/nodejs/LICENSE" "${node%/bin/*}/share/doc/nodejs/copyright" ""; do
  if grep -qs '^Node.js is licensed' "$node_licence"; then break; fi
done
[ -n "$node_licence" ] || fail "Node's LICENSE must go into the package, and is not in ${node%/bin/*}; copy it there"

# A later commit is an upgrade.
export SOURCE_DATE_EPOCH="${SOURCE_DATE_EPOCH:-$(git --git-dir .git log -1 --format=%ct 2>/dev/null || date +%s)}"
version=$(node -p 'require("./package.json").version')+$(date -u -d "@$SOURCE_DATE_EPOCH" +%Y%m%d.%H%M%S)
maintainer=$(git --git-dir .git log -1 --format='%an <%ae>' 2>/dev/null || echo "$(id -un) <$(id -un)@$(uname -n)>")
[ -z "${DEBEMAIL:-}" ] || maintainer="${DEBFULLNAME:-$(id -un)} <$DEBEMAIL>"

root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
chmod 755 "$root"
home=$root/usr/lib/pipewright
manual=$root/usr/share/doc/pipewright

sh scripts/install.sh install /usr "$root" /usr/lib/pipewright/node >/dev/null
install -m 755 "$node" "$home/node"
# Bytecode for any other Node is of no use here.
find "$home" -name '*.cache*' ! -name "*-$(node -v)-*.cache" -delete
mv "$root/usr/share/zsh/site-functions" "$root/usr/share/zsh/vendor-completions"
gzip -9n "$root"/usr/share/man/man1/*

notices=$home/dist/vendor/LICENSES.txt
printf '\n\n=== Node.js %s ===\n\n' "$(node -v)" | cat - "$node_licence" >>"$notices"
sed -n 's/^=== \(.*\) ===$/  \1/p' "$notices" | cat debian/copyright - >"$manual/copyright"
printf 'pipewright (%s) unstable; urgency=medium\n\n  * Built from %s.\n\n -- %s  %s\n' \
  "$version" "$(bin/filter-logs --version | cut -d ' ' -f 2-)" "$maintainer" "$(date -uR -d "@$SOURCE_DATE_EPOCH")" |
  gzip -9n >"$manual/changelog.gz"
install -D -m 644 debian/lintian-overrides "$root/usr/share/lintian/overrides/pipewright"

mkdir "$root/DEBIAN"
install -m 644 debian/conffiles "$root/DEBIAN"
install -m 755 debian/postinst debian/prerm debian/postrm "$root/DEBIAN"
(cd "$root" && find usr -type f -print0 | sort -z | xargs -0 md5sum) >"$root/DEBIAN/md5sums"
cat - debian/control >"$root/DEBIAN/control" <<END
Package: pipewright
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: $maintainer
Installed-Size: $(du -sk --apparent-size "$root" | cut -f 1)
Depends: $depends
END
dpkg-deb --root-owner-group -Zxz -z2 --build "$root" "$1" >/dev/null
echo "Built $1, with Node $(node -v). Install it with: sudo apt install ./${1#./}"
