# shellcheck shell=bash
# Source this. What the measuring scripts share: a work folder, the rig, and an end to all that they start.
# TAKES is the number of takes (default 5).
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=testdata/latency/audio-rig.sh
. "$here/audio-rig.sh"

begin() { # PROGRAM...
  for need in "$@" pulseaudio pactl parec paplay espeak-ng sox python3; do
    command -v "$need" >/dev/null || { echo "$need is missing" >&2 && exit 1; }
  done
  work=$(mktemp -d) failed=0
  trap finish EXIT
  rig_start "$work"
}

finish() {
  local status=$? pids
  mapfile -t pids < <(jobs -p)
  for ((i = ${#pids[@]} - 1; i >= 0; i--)); do # newest first: each needs those started before it
    if kill "${pids[i]}" 2>/dev/null; then wait "${pids[i]}" || true; fi
  done
  if ((status == 0 && failed == 0)); then rm -rf "$work"; else echo "The logs are in $work" >&2 && exit 1; fi
}

await() { # FILE TEXT [COUNT]
  for _ in $(seq 200); do
    (($(grep -cs -- "$2" "$work/$1" || true) + 0 >= ${3:-1})) && return
    sleep 0.1
  done
  echo "$1 never said: $2" >&2
  return 1
}

open_display() {
  Xvfb -displayfd 3 -screen 0 1366x768x24 -nolisten tcp 3>"$work/display" 2>"$work/xvfb.log" &
  await display '[0-9]'
  DISPLAY=:$(<"$work/display")
  export DISPLAY WAYLAND_DISPLAY=''
}

takes() { seq "${TAKES:-5}"; }

measure() { # TAKE
  local result
  if result=$(rig_measure 2>&1); then result+=" ms"; else failed=1; fi
  echo "take $1: $result at a load average of $(cut -d' ' -f1 /proc/loadavg)"
}
