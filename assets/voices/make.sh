#!/bin/sh
# Makes USER-N.opus from each line of clips.txt. Needs espeak-ng, sox and opusenc (opus-tools).
# The same versions of those give the same bytes.
set -eu
cd "$(dirname "$0")"

for tool in espeak-ng sox opusenc; do
	command -v "$tool" >/dev/null || { echo "make.sh: $tool is not installed" >&2; exit 1; }
done

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

while read -r user voice speed words || [ -n "$user" ]; do
	case $user in '' | '#'*) continue ;; esac
	n=1
	while [ -e "$work/$user-$n.opus" ]; do n=$((n + 1)); done
	espeak-ng -v "$voice" -s "$speed" -w "$work/raw.wav" -- "$words" </dev/null
	# No dither, which is random. Silence is trimmed from both ends.
	sox -D "$work/raw.wav" -c 1 "$work/clip.wav" gain -6 highpass 120 rate 16000 \
		silence 1 0.005 0.3% reverse silence 1 0.005 0.3% reverse norm -4 pad 0.02 0.02
	# The Ogg reader returns whole pages, so a delay below one frame gives each packet its own. 0 would mean no limit.
	opusenc --quiet --speech --bitrate 18 --framesize 20 --max-delay 1 --serial 1 --padding 0 \
		"$work/clip.wav" "$work/$user-$n.opus"
done <clips.txt

rm -f ./*.opus
mv "$work"/*.opus .
