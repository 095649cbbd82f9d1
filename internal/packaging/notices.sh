#!/bin/sh
# Prints the licences of all that is compiled into the programs, for GOOS. Run it from the repository's root.
# It fails on a module that licences.txt does not list, or lists under a licence that is not permissive.
set -eu
export LC_ALL=C

here=$(dirname "$0")
go=${GO:-go}
list=${LICENCES:-$here/licences.txt}
permissive=" Apache-2.0 BSD-2-Clause BSD-3-Clause ISC MIT MIT-0 Unlicense Zlib "

fail() {
	echo "$1" >&2
	exit 1
}

heading() { printf '\n\n======== %s\n\n' "$1"; }

modules=$(CGO_ENABLED=1 "$go" list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}} {{.Dir}}{{end}}{{end}}' ./cmd/...)

echo "Muster is under the Apache License 2.0. These works of others are compiled into muster, musterd or musterctl."
heading "Works inside the modules below"
cat "$here/notices-embedded.txt"

heading "The Go standard library (BSD-3-Clause)"
goroot=$("$go" env GOROOT)
if [ -f "$goroot/LICENSE" ]; then cat "$goroot/LICENSE"; else echo "Its text is that of golang.org/x/sys, below."; fi

printf '%s\n' "$modules" | sort -u | while read -r module version dir; do
	[ -n "$module" ] || continue
	licences=$(awk -v module="$module" '$1 == module { $1 = ""; print substr($0, 2) }' "$list")
	[ -n "$licences" ] || fail "$module is not in $list. Read its licences, and add it."
	for licence in $licences; do
		case $permissive in
		*" $licence "*) ;;
		*) fail "$module is under $licence, which is not one of:${permissive% }" ;;
		esac
	done
	texts=$(cd "$dir" && find . \( -name testdata -o -name cmd -o -name examples \) -prune -o -type f \
		\( -name 'LICEN[CS]E*' -o -name 'COPYING*' -o -name 'NOTICE*' -o -name PATENTS \) ! -name '*.go' -print | sort)
	[ -n "$texts" ] || fail "$module has no licence file in $dir."
	heading "$module $version ($licences)"
	for text in $texts; do
		printf '\n-------- %s\n\n' "${text#./}"
		cat "$dir/$text"
	done
done
