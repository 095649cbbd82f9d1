#!/bin/sh
# Copies the programs in bin/release, and what belongs with them, to DESTDIR and PREFIX. Run it from the repository's root.
# Usage: install.sh check|console|server|tell|remove...
set -eu
umask 022

here=$(dirname "$0")
built=${PROGRAMS:-bin/release}
app=org.muster.console

fail() {
	printf '%s\n' "$@" >&2
	exit 2
}

# absolute also expands the ~ that sh and zsh leave alone in `make PREFIX=~/.local`.
absolute() {
	case $1 in
	/*) printf '%s' "$1" ;;
	\~ | \~/*) printf '%s' "$HOME${1#?}" ;;
	*) printf '%s' "$PWD/$1" ;;
	esac
}

[ -n "${PREFIX-unset}" ] || fail "PREFIX is empty. Name a folder, such as PREFIX=~/.local."
prefix=$(absolute "${PREFIX:-/usr/local}")
prefix=${prefix%/}
root=${DESTDIR:+$(absolute "$DESTDIR")}$prefix

# Desktop entries, systemd units and sed each give some of these a meaning.
case $prefix in
*[\"\'\\\$\`%\&\|[:cntrl:]]*) fail "PREFIX may not hold a quote, a control character or any of \\ \$ % & |, and it is $prefix" ;;
esac
case $(uname -s) in
MINGW* | MSYS*) fail "On Windows, use 'make bundle' and unpack the archive anywhere." ;;
esac

zsh_folder=share/zsh/site-functions
[ "$prefix" != /usr ] || [ ! -e /etc/debian_version ] || zsh_folder=share/zsh/vendor-completions

check() {
	for folder in "$root/bin" "$root/lib" "$root/share"; do
		while [ ! -e "$folder" ]; do folder=$(dirname "$folder"); done
		{ [ -d "$folder" ] && [ -w "$folder" ]; } || fail "$folder is not a folder that you may write to." \
			"For yourself, use PREFIX=~/.local. For everyone, run 'make release' and then 'sudo make install'."
	done
}

# put MODE PATH COMMAND... writes what the command prints. A new file takes the name, so a running program can be replaced.
put() {
	mode=$1 path=$root/$2
	shift 2
	mkdir -p "$(dirname "$path")"
	"$@" >"$path.new" || { rm -f "$path.new" && fail "$path could not be written."; }
	chmod "$mode" "$path.new"
	mv -f "$path.new" "$path"
}

placed() { sed "s|@PREFIX@|$prefix|" "$@"; }

program() {
	put 755 "bin/$1" cat "$built/$1"
	put 644 "share/bash-completion/completions/$1" "$built/$1" completion bash
	put 644 "$zsh_folder/_$1" "$built/$1" completion zsh
	put 644 "share/fish/vendor_completions.d/$1.fish" "$built/$1" completion fish
}

manual() {
	find README.md CONTRIBUTING.md LICENSE docs -type f | while read -r page; do put 644 "share/doc/$1/$page" cat "$page"; done
	put 644 "share/doc/$1/THIRD-PARTY.txt" cat "$built/THIRD-PARTY.txt"
}

console() {
	program muster
	manual muster
	[ "$(uname -s)" != Darwin ] || return 0
	put 644 share/applications/$app.desktop placed "$here/$app.desktop"
	put 644 share/icons/hicolor/256x256/apps/$app.png cat assets/icon.png
	put 644 share/icons/hicolor/scalable/apps/$app.svg cat assets/icon.svg
}

server() {
	program musterd
	program musterctl
	manual muster-server
	[ "$(uname -s)" = Linux ] || return 0
	for unit in musterd.service musterd-keys.service; do
		put 644 lib/systemd/system/$unit placed "$here/systemd/$unit" "$here/systemd/service.common"
	done
	put 644 lib/systemd/system-preset/80-muster.preset cat "$here/systemd/preset"
	put 644 lib/sysusers.d/muster.conf cat "$here/systemd/sysusers.conf"
	put 644 lib/tmpfiles.d/muster.conf cat "$here/systemd/tmpfiles.conf"
}

tell() {
	echo "Installed muster, musterd and musterctl in $root/bin."
	case :$PATH: in
	*:"$prefix/bin":*) ;;
	*) [ -n "${DESTDIR:-}" ] || echo "That folder is not on your PATH." ;;
	esac
}

remove() (
	[ -e "$root/bin/muster" ] || [ -e "$root/bin/musterd" ] || fail "Muster is not installed in $root. Give the PREFIX that it was installed with."
	cd "$root"
	for name in muster musterd musterctl; do
		rm -f bin/$name share/bash-completion/completions/$name $zsh_folder/_$name share/fish/vendor_completions.d/$name.fish
	done
	rm -f share/applications/$app.desktop share/icons/hicolor/*/apps/$app.* lib/sysusers.d/muster.conf lib/tmpfiles.d/muster.conf \
		lib/systemd/system/musterd.service lib/systemd/system/musterd-keys.service lib/systemd/system-preset/80-muster.preset
	rm -rf share/doc/muster share/doc/muster-server
	echo "Removed Muster from $root. Settings, journals, configurations and keys are kept."
)

for step in "${@:-}"; do
	case $step in
	check | console | server | tell | remove) $step ;;
	*) fail "usage: $0 check|console|server|tell|remove..." ;;
	esac
done
