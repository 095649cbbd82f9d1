#!/usr/bin/env bash
# Measures mouth-to-ear delay through a separate musterd to a musterctl radio. Run `make build` first.
#   muster.sh [radio]    the talker is a musterctl radio
#   muster.sh encrypted  the same, under a call key
#   muster.sh console    the talker is the console's window, under its own Xvfb
# BIN is the folder of the programs.
# shellcheck source=testdata/latency/takes.sh
. "$(dirname "$0")/takes.sh"

bin=${BIN:-$here/../../bin}
talker=${1:-radio}
needs=("$bin/musterd" "$bin/musterctl")
case $talker in
radio | encrypted) ;;
console) needs+=("$bin/muster" Xvfb xdotool) ;;
*) echo "usage: $0 [radio|encrypted|console]" >&2 && exit 2 ;;
esac
begin "${needs[@]}"
export XDG_CONFIG_HOME=$work

# Each take is a new press, to stay within the talk limit.
press_radio() {
  "$bin/musterctl" radio --server "$server" --id desk1@mc.example --call engine1@mc.example --talk "$@" >>"$work/talker.log" 2>&1 &
  radio=$!
}
release_radio() { kill "$radio" && wait "$radio"; }
press_encrypted() { press_radio --encryption call-key; }
release_encrypted() { release_radio; }
press_console() { xdotool keydown F8; }
release_console() { xdotool keyup F8; }

open_console() {
  open_display
  HOME=$work "$bin/muster" --server "$server" --id desk1@mc.example >"$work/talker.log" 2>&1 &
  local window
  window=$(timeout 30 xdotool search --sync --onlyvisible --name '^Muster' | head -n 1)
  xdotool windowfocus --sync "$window"
  await listener.log '"name":"Desk 1","tags":\[\],"presence":"available"'
  sleep 2 # for the first drawing of the roster
  xdotool mousemove --window "$window" 150 "$search_y" click 1 sleep 0.3 type "Engine 1"
  xdotool sleep 0.5 mousemove --window "$window" 150 "$first_unit_y" click 1 sleep 0.5
}
search_y=97 first_unit_y=156 # where the window draws the search box and the roster's first row

sed 's/:25060"/:0"/' "$here/../system.toml" >"$work/system.toml"
if [[ $talker == encrypted ]]; then
  printf '\n[keys]\nlisten = "127.0.0.1:28443"\n' >>"$work/system.toml"
  "$bin/musterd" keys --config "$work/system.toml" 2>"$work/keys.log" &
  await keys.log msg=listening
fi
"$bin/musterd" --config "$work/system.toml" 2>"$work/musterd.log" &
await musterd.log msg=listening
server=$(sed -n 's/.*msg=listening sip=\([^ ]*\).*/\1/p' "$work/musterd.log")

PULSE_SOURCE=void.monitor PULSE_SINK=ear \
  "$bin/musterctl" radio --server "$server" --id engine1@mc.example --json >"$work/listener.log" 2>&1 </dev/null &
await listener.log '"event":"registered"'

export PULSE_SOURCE=mic PULSE_SINK=void
if [[ $talker == console ]]; then open_console; fi
for take in $(takes); do
  "press_$talker"
  await listener.log '"state":"receiving","talker"' "$take"
  if [[ $talker == encrypted ]]; then await listener.log '"encryption":"call-key"' "$take"; fi
  measure "$take"
  "release_$talker"
  await listener.log '"event":"speech"' "$take"
done
