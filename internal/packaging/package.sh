#!/bin/sh
# Packs the programs in bin/release into dist/: two Debian packages, a tarball, the licences and their checksums.
# Run it from the repository's root.
set -eu
umask 022

here=$(cd "$(dirname "$0")" && pwd)
version=$(bin/release/musterd --version | cut -d' ' -f2)
architecture=$(dpkg --print-architecture)
maintainer=${MAINTAINER:-Muster <muster@example.invalid>}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}
export SOURCE_DATE_EPOCH

# libraries PROGRAM prints the packages that it is linked against; the control files add those that it loads
# while running. dpkg-shlibdeps wants a source package around it.
libraries() {
	mkdir -p "$work/debian" && : >"$work/debian/control"
	needs=$(cd "$work" && dpkg-shlibdeps -O "$1") || return
	echo "${needs#shlibs:Depends=}"
}

# debian PACKAGE PART PROGRAM
debian() {
	root=$work/$1
	PREFIX=/usr DESTDIR=$root sh "$here/install.sh" "$2"
	doc=$root/usr/share/doc/$1
	ln -sf ../../common-licenses/Apache-2.0 "$doc/LICENSE"
	install -m 644 "$here/debian/copyright" "$doc"
	printf '%s (%s) unstable; urgency=medium\n\n  * Release %s.\n\n -- %s  %s\n' \
		"$1" "$version" "$version" "$maintainer" "$(date -Ru -d "@$SOURCE_DATE_EPOCH")" | gzip -9n >"$doc/changelog.gz"
	size=$(du -sk "$root" | cut -f1)
	mkdir "$root/DEBIAN"
	depends=$(libraries "$root/usr/bin/$3")
	{
		printf 'Package: %s\nVersion: %s\nArchitecture: %s\nInstalled-Size: %s\n' "$1" "$version" "$architecture" "$size"
		printf 'Maintainer: %s\nSection: comm\nPriority: optional\n' "$maintainer"
		sed "s/@LIBRARIES@/$depends/" "$here/debian/$1.control"
	} >"$root/DEBIAN/control"
	for script in postinst prerm postrm; do
		[ ! -f "$here/debian/$1.$script" ] || install -m 755 "$here/debian/$1.$script" "$root/DEBIAN/$script"
	done
	(cd "$root" && find usr -type f -print0 | LC_ALL=C sort -z | xargs -0 md5sum >DEBIAN/md5sums)
	dpkg-deb --root-owner-group -Zgzip --build "$root" "$work/dist/$1_${version}_$architecture.deb" >/dev/null
}

mkdir "$work/dist"
debian muster console muster
debian muster-server server musterctl

tree=muster-$version-linux-$architecture
PREFIX=/usr/local DESTDIR=$work/tar sh "$here/install.sh" console server
mv "$work/tar/usr/local" "$work/$tree"
tar -C "$work" --sort=name --owner=0 --group=0 --numeric-owner --mtime="@$SOURCE_DATE_EPOCH" -czf "$work/dist/$tree.tar.gz" "$tree"

cp bin/release/THIRD-PARTY.txt "$work/dist"
(cd "$work/dist" && sha256sum -- * >"$work/SHA256SUMS")
mkdir -p dist
mv "$work"/dist/* "$work/SHA256SUMS" dist
cat dist/SHA256SUMS
