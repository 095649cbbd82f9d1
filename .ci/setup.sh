#!/bin/sh
# Installs the system packages that are missing, and does nothing when none is.
# Usage: setup.sh build|test|interop|lint|package
set -eu

purpose=${1:-}
case $purpose in
build | test | interop | lint | package) ;;
*)
	echo "usage: $0 build|test|interop|lint|package" >&2
	exit 2
	;;
esac

have() { command -v "$1" >/dev/null 2>&1; }

fail() {
	printf '%s\n' "$@" >&2
	exit 1
}

have_amrwb() { pkg-config --exists vo-amrwbenc opencore-amrwb 2>/dev/null; }

# lacks_library is for those that are loaded while running. Where the linker keeps no list, nothing is known to lack.
lacks_library() {
	known=$(PATH=$PATH:/sbin:/usr/sbin ldconfig -p 2>/dev/null) && ! printf '%s\n' "$known" | grep -qF "$1"
}

have_chromium() { [ -n "${MUSTER_CHROMIUM:-}" ] || have chromium || have chromium-browser || have google-chrome; }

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
		! lacks_library libpulse.so.0 || echo libpulse
		! lacks_library libasound.so.2 || echo alsa-lib
		;;
	esac
	pkg-config --exists opus 2>/dev/null || echo opus
	pkg-config --exists opusfile 2>/dev/null || echo opusfile
	if [ "$purpose" = interop ]; then
		have_amrwb || echo amrwb
		have kamailio || echo kamailio
		have sipp || echo sipp
		have nft || echo nftables
		have ip || echo iproute2
	fi
	[ "$purpose" != lint ] || have x86_64-w64-mingw32-gcc || echo mingw
	[ "$purpose" != package ] || have dpkg-shlibdeps || echo dpkg-dev
	if [ "$purpose" = test ] || [ "$purpose" = interop ]; then
		have xmllint || echo xmllint
		have tshark || echo tshark
		have ffprobe || echo ffmpeg
		have opusinfo || echo opus-tools
		if [ "$(uname -s)" = Linux ]; then
			# Where PipeWire serves the desktop, installing PulseAudio could replace it. Those tests then skip.
			have pulseaudio || have pipewire-pulse || echo pulseaudio
			{ have pactl && have parec; } || echo pulseaudio-utils
			have Xvfb || echo xvfb
			have xdotool || echo xdotool
			# Ubuntu's package only installs a snap, which cannot read the tests' files. Those tests then skip.
			have_chromium || grep -qs '^ID.*ubuntu' /etc/os-release || echo chromium
		fi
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
	apt-get:libpulse) echo libpulse0 ;;
	apt-get:alsa-lib) echo libasound2-dev ;; # the library's own package has another name in each release
	dnf:libpulse) echo pulseaudio-libs ;;
	apt-get:amrwb) echo libvo-amrwbenc-dev libopencore-amrwb-dev ;;
	apt-get:mingw) echo gcc-mingw-w64-x86-64-win32 ;;
	dnf:mingw) echo mingw64-gcc ;;
	pacman:mingw) echo mingw-w64-gcc ;;
	brew:mingw) echo mingw-w64 ;;
	apt-get:sipp) echo sip-tester ;;
	apt-get:xmllint) echo libxml2-utils ;;
	apt-get:*) echo "$1" ;;
	dnf:pkg-config) echo pkgconf-pkg-config ;;
	dnf:amrwb) echo vo-amrwbenc-devel opencore-amr-devel ;;
	dnf:opengl) echo mesa-libGL-devel ;;
	dnf:x11) echo libX11-devel libXcursor-devel libXrandr-devel libXinerama-devel libXi-devel libXxf86vm-devel ;;
	dnf:opus | dnf:opusfile) echo "$1-devel" ;;
	pacman:opengl) echo libglvnd ;;
	pacman:x11) echo libx11 libxcursor libxrandr libxinerama libxi libxxf86vm xorgproto ;;
	dnf:tshark | pacman:tshark) echo wireshark-cli ;;
	dnf:ffmpeg) echo ffmpeg-free ;;
	dnf:xvfb) echo xorg-x11-server-Xvfb ;;
	pacman:xvfb) echo xorg-server-xvfb ;;
	pacman:pulseaudio-utils) echo libpulse ;;
	brew:tshark) echo wireshark ;;
	msys2:amrwb) echo "$mingw-vo-amrwbenc" "$mingw-opencore-amr" ;;
	msys2:make) echo make ;;
	msys2:compiler | msys2:mingw) echo "$mingw-gcc" ;;
	msys2:pkg-config) echo "$mingw-pkgconf" ;;
	msys2:xmllint) echo "$mingw-libxml2" ;;
	msys2:tshark) echo "$mingw-wireshark" ;;
	msys2:*) echo "$mingw-$1" ;;
	*:amrwb) echo vo-amrwbenc opencore-amr ;;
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

offered() {
	case $manager in
	apt-get) apt-cache show "$1" ;;
	dnf) dnf --cacheonly info "$1" ;;
	pacman | msys2) pacman -Si "$1" ;;
	brew) brew info "$1" ;;
	*) false ;;
	esac >/dev/null 2>&1
}

# add_amrwb never fails: not every system has the libraries, and Muster works without them.
add_amrwb() {
	have_amrwb && return
	manager=$(package_manager)
	packages=$(packages_for amrwb)
	without="Muster is built without AMR-WB, as these are not installed: $packages"
	for package in $packages; do
		offered "$package" || { echo "$without" >&2 && return; }
	done
	elevate=
	[ "$manager" = brew ] || [ "$manager" = msys2 ] || [ "$(id -u)" = 0 ] || elevate=sudo
	echo "Muster uses these system packages for AMR-WB and will install them now: $packages"
	# shellcheck disable=SC2046,SC2086 # A command with its arguments.
	$elevate env DEBIAN_FRONTEND=noninteractive $(install_command) $packages || echo "$without" >&2
}

have "${GO:-go}" || fail "Go is not installed. Get it from https://go.dev/dl/ and try again."
[ "$purpose" != package ] || [ -e /etc/debian_version ] ||
	fail "Debian packages are built on Debian or a system made from it. Here, use 'make install' or 'make bundle'."

needs=$(missing | xargs)
[ -n "$needs" ] || { add_amrwb && exit 0; }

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
add_amrwb
