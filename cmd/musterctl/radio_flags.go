package main

import (
	"github.com/spf13/cobra"

	"muster/internal/cli"
)

// The values of --audio that are not files.
const (
	audioDevice = "device"
	audioNone   = "none"
)

// bareAlert is the value of an --alert without "=". The flag package would take "" to mean that a value is needed.
const bareAlert = "dispatchers only"

// radioFlags are the flags as typed.
type radioFlags struct {
	server, id, psi, transport, answer string
	passwordFile, xcap, sipID, proxy   string
	ca, keyService, login              string
	position, alertCriteria            string
	aliases, codecs                    []string
	call                               callFields
	// given reports whether a flag was on the command line, even if empty.
	given func(name string) bool
	radioOptions
}

func radioCommand() *cobra.Command {
	var f radioFlags
	cmd := &cobra.Command{
		Use:   "radio --server HOST:PORT --id URI",
		Short: "Be a terminal that answers and places calls",
		Long: `Be a terminal that answers calls until interrupted. With --call, --required, --criteria or --call-alert it places
one, and exits when that ends.

With --json, events are JSON lines on standard output, and standard input takes one command a line:
  call [URI,URI] [required=URI,URI] [alert=GROUP] [kind=KIND] [priority=N] [as=URI] [group=URI]
       [session=prearranged|private] [encryption=call-key|group-key] [criteria=TEXT] [talk]
  press|release|revoke [CALL]     answer|decline|leave|end|rejoin|upgrade|downgrade [CALL]
  add|remove [CALL] URI,URI       criteria [CALL] TEXT     match TEXT
  activate|take-over|deactivate URI     use-alias [URI]    position LAT, LON    locate URI,URI
  alert [TEXT]    cancel-alert [GROUP] [real|false]        cancel-emergency
  affiliate|deaffiliate|alert-group|cancel-group-emergency GROUP
  rename [CALL] TEXT     hold-open|let-go|take-call [CALL]     hand-over [CALL] URI
  answer-mode auto|manual|dnd     quit`,
		Example: `  musterctl radio --server 127.0.0.1:25060 --id engine1@mc.example --record heard.wav
  musterctl radio --server 127.0.0.1:25060 --id desk1@mc.example \
    --call engine1@mc.example --talk --audio message.wav --duration 10s
  musterctl radio --server 127.0.0.1:25060 --id engine2@mc.example --position "48.1, 7.85" --alert tag:fire`,
		Args: func(_ *cobra.Command, args []string) error {
			if f.alertCriteria == bareAlert && len(args) > 0 {
				f.alertCriteria, args = args[0], args[1:]
			}
			if len(args) > 0 {
				return cli.Usagef("unexpected argument %q", args[0])
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			f.given = cmd.Flags().Changed
			options, err := f.check()
			if err != nil {
				return cli.Usagef("%w", err)
			}
			return runRadio(cmd.Context(), options, cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr())
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.server, "server", "", "the server's SIP address, as `HOST[:PORT]`; without a port, DNS SRV or else 5060, 5061 for TLS (required)")
	flags.StringVar(&f.id, "id", "", "this radio's MCPTT ID, a `URI` (required)")
	flags.StringVar(&f.passwordFile, "password-file", "", "take the password from the first line of `FILE` (default: the variable "+passwordVariable+")")
	flags.StringVar(&f.login, "login", "password", "sign in by `password|browser`; the browser is needed only when no kept sign-in works")
	flags.BoolVar(&f.noKeyring, "no-keyring", false, "keep a sign-in by browser in a file in --config-dir, and not in the system keyring")
	flags.StringVar(&f.xcap, "xcap", "", "the `URL` of the user profile's XCAP root (default: the one that the server names)")
	flags.StringVar(&f.psi, "psi", "", "the server's service `URI` (default sip:mcptt@ and the ID's domain)")
	flags.StringVar(&f.sipID, "sip-id", "", "the `URI` by which a SIP core knows this radio (default: the MCPTT ID)")
	flags.StringVar(&f.proxy, "proxy", "", "send every request through the outbound proxy at `HOST[:PORT]`")
	flags.StringVar(&f.transport, "transport", "tcp", "signal over `tcp|tls|udp`")
	flags.StringVar(&f.ca, "ca", "", "believe the CA certificates in `FILE` for TLS and HTTPS (default: the system's)")
	flags.StringVar(&f.answer, "answer", "auto", "answer calls `auto|manual|dnd`")
	flags.StringArrayVar(&f.aliases, "alias", nil, "activate the functional alias `URI`; may be repeated")
	flags.BoolVar(&f.takeOver, "take-over", false, "take each --alias from its holder if need be")
	flags.StringVar(&f.position, "position", "", "report the position `LAT,LON`, in degrees or with minutes and seconds")
	flags.StringArrayVar(&f.call.Invite, "call", nil, "call the users and aliases `URI,URI`, and exit when that call ends")
	flags.StringArrayVar(&f.call.Required, "required", nil, "call `URI,URI` too, and wait for them to acknowledge")
	flags.StringVar(&f.call.Criteria, "criteria", "", "call whoever matches `TEXT`, such as tag:fire")
	flags.StringVar(&f.call.Alert, "call-alert", "", "call the group `URI` of an open alert")
	flags.StringVar(&f.call.Kind, "kind", "", "the call's `KIND`: normal (default), broadcast, imminent-peril or emergency")
	flags.IntVar(&f.call.Priority, "priority", 0, "request priority `N`, 1 to 255, for the call")
	flags.StringVar(&f.call.As, "as", "", "call under the alias `URI` (default: the last --alias)")
	flags.StringVar(&f.call.Group, "group", "", "propose `URI` as the call's group ID; with --session prearranged, call that group")
	flags.StringVar(&f.call.Session, "session", "", "the call's `SESSION`: adhoc (default), prearranged or private")
	flags.StringVar(&f.call.Encryption, "encryption", "", "encrypt the call with a `KEY`: call-key or group-key")
	flags.StringVar(&f.keyService, "key-service", "", "the `URL` of the key service (default: the one that the server names)")
	flags.StringVar(&f.call.Name, "name", "", "give the call a `NAME`")
	flags.StringVar(&f.alertCriteria, "alert", "", "raise an emergency alert to the dispatchers, and to whoever matches `CRITERIA` if given")
	flags.Lookup("alert").NoOptDefVal = bareAlert
	flags.BoolVar(&f.cancelEmergency, "cancel-emergency", false, "clear an emergency state left by an earlier run")
	flags.StringVar(&f.configDir, "config-dir", "", "keep the emergency state in `DIR` (default: muster in the user's configuration folder)")
	flags.BoolVar(&f.talk, "talk", false, "hold PTT on the call placed, or else on each call answered")
	flags.StringVar(&f.audio, "audio", audioDevice, "the sound: `device|none|FILE.wav`; a file is the microphone")
	flags.StringSliceVar(&f.codecs, "codec", nil, "offer and accept only `opus|amr-wb`, or both in this order (default: all of this build)")
	flags.StringVar(&f.record, "record", "", "write what is heard to `FILE.wav` instead of the speaker")
	flags.StringVar(&f.trace, "trace", "", "on exit, write the SIP and floor messages to `FILE.pcap`, with secrets masked")
	flags.DurationVar(&f.duration, "duration", 0, "exit this `TIME` after registering, such as 30s or 5m")
	flags.BoolVar(&f.json, "json", false, "print events as JSON lines, and take commands on standard input")
	return cmd
}

// passwordVariable keeps the password off the command line, which other users of the machine can read.
const passwordVariable = "MUSTER_PASSWORD"
