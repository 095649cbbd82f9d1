#!/bin/sh
# Installs the system packages that are missing, and does nothing when none is.
# Usage: setup.sh build|test
set -eu

purpose=${1:-}
case $purpose in
build | test) ;;
*)
	echo "usage: $0 build|test" >&2
	exit 2
	;;
esac

have() { command -v "$1" >/dev/null 2>&1; }

fail() {
	printf '%s\n' "$@" >&2
	exit 1
}

# missing prints what is absent, by the names that packages_for knows.
missing() {
	have "${CC:-cc}" || have gcc || have clang || echo compiler
	have make || echo make
	have pkg-config || echo pkg-config
	case $(uname -s) in
	Darwin | MINGW* | MSYS*) ;; # OpenGL and the window system come with the compiler.
	*)
		pkg-config --exists gl 2>/dev/null || echo opengl
		pkg-config --exists x11 xcursor xrandr xinerama xi xxf86vm 2>/dev/null || echo x11
		;;
	esac
	pkg-config --exists opus 2>/dev/null || echo opus
	pkg-config --exists opusfile 2>/dev/null || echo opusfile
	if [ "$purpose" = test ]; then
		have xmllint || echo xmllint
		have tshark || echo tshark
	fi
}

package_manager() {
	case $(uname -s) in
	MINGW* | MSYS*) have pacman && echo msys2 ;;
	Darwin) have brew && echo brew ;;
	*)
		for candidate in apt-get dnf pacman; do
			have $candidate && echo $candidate && break
		done
		;;
	esac
	return 0
}

packages_for() {
	mingw=${MINGW_PACKAGE_PREFIX:-mingw-w64-ucrt-x86_64}
	case $manager:$1 in
	apt-get:compiler) echo gcc libc6-dev ;;
	apt-get:opengl) echo libgl1-mesa-dev ;;
	apt-get:x11) echo libx11-dev libxcursor-dev libxrandr-dev libxinerama-dev libxi-dev libxxf86vm-dev ;;
	apt-get:opus | apt-get:opusfile) echo "lib$1-dev" ;;
	apt-get:xmllint) echo libxml2-utils ;;
	apt-get:*) echo "$1" ;;
	dnf:pkg-config) echo pkgconf-pkg-config ;;
	dnf:opengl) echo mesa-libGL-devel ;;
	dnf:x11) echo libX11-devel libXcursor-devel libXrandr-devel libXinerama-devel libXi-devel libXxf86vm-devel ;;
	dnf:opus | dnf:opusfile) echo "$1-devel" ;;
	pacman:opengl) echo libglvnd ;;
	pacman:x11) echo libx11 libxcursor libxrandr libxinerama libxi libxxf86vm xorgproto ;;
	dnf:tshark | pacman:tshark) echo wireshark-cli ;;
	brew:tshark) echo wireshark ;;
	msys2:make) echo make ;;
	msys2:compiler) echo "$mingw-gcc" ;;
	msys2:pkg-config) echo "$mingw-pkgconf" ;;
	msys2:xmllint) echo "$mingw-libxml2" ;;
	msys2:tshark) echo "$mingw-wireshark" ;;
	msys2:*) echo "$mingw-$1" ;;
	*:compiler) echo gcc ;;
	*:pkg-config) echo pkgconf ;;
	*:xmllint) echo libxml2 ;;
	*) echo "$1" ;;
	esac
}

install_command() {
	case $manager in
	apt-get) echo "apt-get install -y --no-install-recommends" ;;
	dnf) echo "dnf install -y" ;;
	pacman | msys2) echo "pacman -S --needed --noconfirm" ;;
	brew) echo "brew install" ;;
	esac
}

have "${GO:-go}" || fail "Go is not installed. Get it from https://go.dev/dl/ and try again."

needs=$(missing | xargs)
[ -n "$needs" ] || exit 0

if [ "$(uname -s)" = Darwin ] && ! xcode-select -p >/dev/null 2>&1; then
	fail "Muster needs Apple's command line tools. Run 'xcode-select --install' and try again."
fi
if [ "${MSYSTEM:-}" = MSYS ]; then
	fail "Muster cannot be built in the plain MSYS shell. Open 'MSYS2 UCRT64' and try again."
fi

manager=$(package_manager)
[ -n "$manager" ] || fail "Missing: $needs." \
	"None of apt, dnf, pacman, Homebrew or MSYS2 was found. Install these, with their headers, and try again."

packages=$(for need in $needs; do packages_for "$need"; done | xargs)
install="$(install_command) $packages"
echo "Muster needs these system packages and will install them now: $packages"

elevate=
if [ "$manager" != brew ] && [ "$manager" != msys2 ] && [ "$(id -u)" != 0 ]; then
	have sudo || fail "That needs root, and there is no sudo. Run this as root and try again:" "  $install"
	elevate=sudo
fi

if [ "$manager" = apt-get ]; then
	# One unreachable source fails the update, yet the packages may be in the others.
	$elevate apt-get update -q || echo "The package lists could not all be updated; trying with those at hand." >&2
fi

# DEBIAN_FRONTEND keeps tshark from asking who may capture packets.
# shellcheck disable=SC2086 # $install is a command with its arguments.
$elevate env DEBIAN_FRONTEND=noninteractive $install ||
	fail "The packages could not be installed. Mend the fault above, or run this yourself, and try again:" \
		"  ${elevate:+sudo }$install"

needs=$(missing | xargs)
[ -z "$needs" ] || fail "Still missing after the installation: $needs. Check PATH and PKG_CONFIG_PATH."
