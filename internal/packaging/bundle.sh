#!/bin/sh
# Builds this system's console with `fyne package`, and puts it in one archive in dist/ with musterd, musterctl and the
# manual. The codecs are linked statically, so the archive needs no library of theirs. `make bundle` runs it.
set -eu
umask 022

source=$PWD
go=${GO:-go}
system=$("$go" env GOOS) exe=$("$go" env GOEXE)
work=$(mktemp -d)
trap 'rm -rf "$work" "$source/cmd/muster/FyneApp.toml"' EXIT
trap 'exit 1' INT TERM

# A linker takes a library from the first folder that has it in any form. The folder's name is fixed for Go's cache.
static=$source/.tools/static
rm -rf "$static" && mkdir -p "$static"
case $TAGS in
*amrwb*) codecs="opus vo-amrwbenc opencore-amrwb" ;;
*) codecs=opus ;;
esac
for codec in $codecs; do
	cp "$(pkg-config --variable=libdir "$codec")/lib$codec.a" "$static"
done
also=
[ "$system" != windows ] || static=$(cygpath -m "$static") also=-static # mingw's own libraries too
CGO_LDFLAGS=$(printf '"-L%s" %s' "$static" "$also")
export CGO_LDFLAGS

mkdir "$work/Muster"
CGO_ENABLED=0 "$go" build -trimpath -ldflags "-s -w" -o "$work/Muster/musterd$exe" ./cmd/musterd
CGO_ENABLED=1 "$go" build -trimpath -ldflags "-s -w" -tags "$TAGS" -o "$work/Muster/musterctl$exe" ./cmd/musterctl
version=$("$work/Muster/musterd$exe" --version | cut -d' ' -f2)

# fyne reads its metadata from beside the main package, and rewrites it.
cp FyneApp.toml cmd/muster
(cd "$work/Muster" && "$source/.tools/fyne$exe" package --release --tags "${TAGS%,}" --app-version "$version" \
	--source-dir "$source/cmd/muster" --icon "$source/assets/icon.png")

cd "$work/Muster"
case $system in
windows)
	mv "$source/cmd/muster/Muster.exe" .
	needs=$(objdump -p Muster.exe musterctl.exe | sed -n 's/.*DLL Name: //p')
	foreign='^lib'
	;;
darwin)
	codesign --force --sign - Muster.app # by no identity: it ties the microphone permission to the bundle
	needs=$(otool -L Muster.app/Contents/MacOS/muster musterctl)
	foreign='/opt/|/usr/local/'
	;;
*)
	tar -xf Muster.tar.xz && rm Muster.tar.xz
	needs=$(objdump -p muster/usr/local/bin/muster musterctl | grep NEEDED)
	foreign='opus|amrwb'
	;;
esac
if printf '%s\n' "$needs" | grep -E "$foreign" >&2; then
	echo "The programs need the libraries above, which a user's system does not have." >&2
	exit 1
fi

cd "$source"
cp -R README.md CONTRIBUTING.md LICENSE docs "$work/Muster"
sh internal/packaging/notices.sh >"$work/Muster/THIRD-PARTY.txt"
cat internal/packaging/notices-codecs.txt >>"$work/Muster/THIRD-PARTY.txt"
mkdir -p dist
archive=dist/muster-bundle-$version-$system-$("$go" env GOARCH).tar.gz
tar -C "$work" -czf "$archive" Muster
echo "$archive"
