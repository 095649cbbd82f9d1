#!/usr/bin/env bash
# Measures mouth-to-ear delay between two baresip softphones: Opus, on loopback, with no server between them.
#   baresip.sh [FRAMES]   the jitter buffer. The default here is the tuned 1-2; the package's is 5-10
# shellcheck source=testdata/latency/takes.sh
. "$(dirname "$0")/takes.sh"
begin baresip
jitter=${1:-1-2}

phone() { # NAME PORT SOURCE SINK [ARGS]
  mkdir -p "$work/$1"
  cat >"$work/$1/config" <<END
sip_listen 127.0.0.1:$2
net_interface 127.0.0.1
audio_player pulse,
audio_source pulse,
audio_alert pulse,void
jitter_buffer_delay $jitter
module_path /usr/lib/baresip/modules
module opus.so
module pulse.so
module_tmp account.so
module_app menu.so
opus_stereo no
opus_sprop_stereo no
opus_application voip
END
  echo "<sip:$1@127.0.0.1:$2>;regint=0;answermode=auto;audio_codecs=opus/48000/1" >"$work/$1/accounts"
  PULSE_SOURCE=$3 PULSE_SINK=$4 baresip -f "$work/$1" "${@:5}" >"$work/$1.log" 2>&1 </dev/null &
}

phone ear 25070 void.monitor ear
sleep 1
phone mouth 25080 mic void -e "/dial sip:ear@127.0.0.1:25070"
sleep 4
for take in $(takes); do measure "$take"; done
