#!/usr/bin/env bash
# Measures mouth-to-ear delay through a separate musterd to a musterctl radio. Run `make build` first.
#   muster.sh [radio]   the talker is a musterctl radio
#   muster.sh console   the talker is the console's window, under its own Xvfb
# TAKES is the number of takes (default 5), and BIN the folder of the programs.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
bin=${BIN:-$here/../../bin}
talker=${1:-radio}
needs=("$bin/musterd" "$bin/musterctl" pulseaudio pactl parec paplay espeak-ng sox python3)
case $talker in
radio) ;;
console) needs+=("$bin/muster" Xvfb xdotool) ;;
*) echo "usage: $0 [radio|console]" >&2 && exit 2 ;;
esac
for need in "${needs[@]}"; do
  command -v "$need" >/dev/null || { echo "$need is missing" >&2 && exit 1; }
done

work=$(mktemp -d)
finish() {
  local status=$? pids
  mapfile -t pids < <(jobs -p)
  for ((i = ${#pids[@]} - 1; i >= 0; i--)); do # newest first: each needs those started before it
    if kill "${pids[i]}" 2>/dev/null; then wait "${pids[i]}" || true; fi
  done
  if ((status == 0)); then rm -rf "$work"; else echo "The logs are in $work" >&2; fi
}
trap finish EXIT

await() { # FILE TEXT [COUNT]
  for _ in $(seq 200); do
    (($(grep -cs -- "$2" "$work/$1" || true) + 0 >= ${3:-1})) && return
    sleep 0.1
  done
  echo "$1 never said: $2" >&2
  return 1
}

# Each take is a new press, to stay within the talk limit.
press_radio() {
  "$bin/musterctl" radio --server "$server" --id desk1@mc.example --call engine1@mc.example --talk >>"$work/talker.log" 2>&1 &
  radio=$!
}
release_radio() { kill "$radio" && wait "$radio"; }
press_console() { xdotool keydown F8; }
release_console() { xdotool keyup F8; }

open_console() {
  Xvfb -displayfd 3 -screen 0 1366x768x24 -nolisten tcp 3>"$work/display" 2>"$work/xvfb.log" &
  await display '[0-9]'
  DISPLAY=:$(<"$work/display")
  export DISPLAY
  HOME=$work XDG_CONFIG_HOME=$work WAYLAND_DISPLAY='' \
    "$bin/muster" --server "$server" --id desk1@mc.example >"$work/talker.log" 2>&1 &
  local window
  window=$(timeout 30 xdotool search --sync --onlyvisible --name '^Muster' | head -n 1)
  xdotool windowfocus --sync "$window"
  await listener.log '"name":"Desk 1","tags":\[\],"presence":"available"'
  sleep 2 # for the first drawing of the roster
  xdotool mousemove --window "$window" 150 "$search_y" click 1 sleep 0.3 type "Engine 1"
  xdotool sleep 0.5 mousemove --window "$window" 150 "$first_unit_y" click 1 sleep 0.5
}
search_y=97 first_unit_y=156 # where the window draws the search box and the roster's first row

# shellcheck source=testdata/latency/audio-rig.sh
. "$here/audio-rig.sh"
rig_start "$work"

sed 's/:25060"/:0"/' "$here/../system.toml" >"$work/system.toml"
"$bin/musterd" --config "$work/system.toml" 2>"$work/musterd.log" &
await musterd.log msg=listening
server=$(sed -n 's/.*msg=listening sip=\([^ ]*\).*/\1/p' "$work/musterd.log")

PULSE_SOURCE=void.monitor PULSE_SINK=ear \
  "$bin/musterctl" radio --server "$server" --id engine1@mc.example --json >"$work/listener.log" 2>&1 </dev/null &
await listener.log '"event":"registered"'

export PULSE_SOURCE=mic PULSE_SINK=void
if [[ $talker == console ]]; then open_console; fi
failed=0
for take in $(seq "${TAKES:-5}"); do
  "press_$talker"
  await listener.log '"state":"receiving","talker"' "$take"
  if result=$(rig_measure 2>&1); then result+=" ms"; else failed=1; fi
  echo "take $take: $result at a load average of $(cut -d' ' -f1 /proc/loadavg)"
  "release_$talker"
  await listener.log '"event":"speech"' "$take"
done
((failed == 0))
