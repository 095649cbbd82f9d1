#!/usr/bin/env bash
# Measures mouth-to-ear delay between two Mumble 1.3 clients, through a Mumble server on loopback.
#   mumble.sh [FRAMES]   10 ms frames in a packet. The default is 2
# shellcheck source=testdata/latency/takes.sh
. "$(dirname "$0")/takes.sh"
PATH=$PATH:/usr/sbin
begin mumble murmurd openssl Xvfb xdotool
frames=${1:-2} port=26473

openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -days 2 -keyout "$work/key.pem" -out "$work/cert.pem" 2>/dev/null
printf '%s\n' "database=$work/db/murmur.sqlite" host=127.0.0.1 port=$port bonjour=false "logfile=$work/db/murmur.log" \
  "sslCert=$work/cert.pem" "sslKey=$work/key.pem" >"$work/murmur.ini"
chmod 755 "$work" && mkdir -m 777 "$work/db" # the server drops root
murmurd -fg -ini "$work/murmur.ini" >"$work/server.log" 2>&1 &
open_display
sleep 2
digest=$(openssl x509 -in "$work/cert.pem" -outform der | sha1sum | cut -d' ' -f1)

client() { # NAME SOURCE SINK TRANSMIT (0 is continuous, 2 push to talk)
  mkdir -p "$work/$1/.config/Mumble"
  python3 - "$work/$1/mumble.sqlite" $port "$digest" <<'END'
import sqlite3, sys
db: sqlite3.Connection = sqlite3.connect(sys.argv[1])
db.execute("create table cert (id integer primary key autoincrement, hostname text, port integer, digest text)")
db.execute("insert into cert (hostname, port, digest) values ('127.0.0.1', ?, ?)", sys.argv[2:])
db.commit()
END
  cat >"$work/$1/.config/Mumble/Mumble.conf" <<END
[General]
lastupdate=2
databaselocation=$work/$1/mumble.sqlite
[audio]
input=PulseAudio
output=PulseAudio
transmit=$4
echo=false
echomulti=false
[pulseaudio]
input=$2
output=$3
[net]
framesperpacket=$frames
certificate=@ByteArray()
[tts]
enable=false
[ui]
updatecheck=false
plugincheck=false
usage=false
disablepubliclist=true
END
  HOME=$work/$1 XDG_CONFIG_HOME='' mumble -m "mumble://$1@127.0.0.1:$port" >"$work/$1.log" 2>&1 &
}

client ear void.monitor ear 2
client mouth mic void 0
for _ in 1 2; do # each opens a wizard for a certificate
  wizard=$(timeout 30 xdotool search --sync --onlyvisible --name 'Certificate' | tail -n 1)
  xdotool windowfocus --sync "$wizard" sleep 0.5 key Escape sleep 2
done
await server.log Authenticated 2
for take in $(takes); do measure "$take"; done
