package main

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"muster/client"
	"muster/internal/cli"
	"muster/internal/mcptt/geo"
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
	position, alertCriteria            string
	aliases                            []string
	call                               callFields
	// given reports whether a flag was on the command line, even if empty.
	given func(name string) bool
	radioOptions
}

// radioOptions are the flags once checked.
type radioOptions struct {
	client                                client.Config
	call                                  *client.CallRequest // nil without one
	activate                              []client.ID
	at                                    *client.Point
	alert                                 *string // its criteria
	audio, record, configDir              string
	duration                              time.Duration
	talk, json, takeOver, cancelEmergency bool
}

func radioCommand() *cobra.Command {
	var f radioFlags
	cmd := &cobra.Command{
		Use:   "radio --server HOST:PORT --id URI",
		Short: "Be a terminal that answers and places calls",
		Long: `Be a terminal that answers calls until interrupted. With --call, --required, --criteria or --call-alert it places
one, and exits when that ends.

With --json, events are JSON lines on standard output, and standard input takes one command a line:
  call [URI,URI] [required=URI,URI] [alert=GROUP] [kind=KIND] [priority=N] [as=URI] [group=URI] [criteria=TEXT] [talk]
  press|release|revoke [CALL]     answer|decline|leave|end|rejoin|upgrade [CALL]
  add|remove [CALL] URI,URI       criteria [CALL] TEXT     match TEXT
  activate|take-over|deactivate URI     use-alias [URI]    position LAT, LON    locate URI,URI
  alert [TEXT]    cancel-alert [GROUP] [real|false]        cancel-emergency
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
	flags.StringVar(&f.server, "server", "", "the server's SIP address, as `HOST:PORT` (required)")
	flags.StringVar(&f.id, "id", "", "this radio's MCPTT ID, a `URI` (required)")
	flags.StringVar(&f.psi, "psi", "", "the server's service `URI` (default sip:mcptt@ and the ID's domain)")
	flags.StringVar(&f.transport, "transport", "tcp", "signal over `tcp|udp`")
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
	flags.StringVar(&f.call.Group, "group", "", "propose `URI` as the call's group ID")
	flags.StringVar(&f.alertCriteria, "alert", "", "raise an emergency alert to the dispatchers, and to whoever matches `CRITERIA` if given")
	flags.Lookup("alert").NoOptDefVal = bareAlert
	flags.BoolVar(&f.cancelEmergency, "cancel-emergency", false, "clear an emergency state left by an earlier run")
	flags.StringVar(&f.configDir, "config-dir", "", "keep the emergency state in `DIR` (default: muster in the user's configuration folder)")
	flags.BoolVar(&f.talk, "talk", false, "hold PTT on the call placed, or else on each call answered")
	flags.StringVar(&f.audio, "audio", audioDevice, "the sound: `device|none|FILE.wav`; a file is the microphone")
	flags.StringVar(&f.record, "record", "", "write what is heard to `FILE.wav` instead of the speaker")
	flags.DurationVar(&f.duration, "duration", 0, "exit this `TIME` after registering, such as 30s or 5m")
	flags.BoolVar(&f.json, "json", false, "print events as JSON lines, and take commands on standard input")
	return cmd
}

// check finds every wrong use before a file or a socket is touched.
func (f radioFlags) check() (o radioOptions, err error) {
	o = f.radioOptions
	if o.client, err = f.clientConfig(); err != nil {
		return o, err
	}
	if o.call, err = f.firstCall(); err != nil {
		return o, err
	}
	if err := f.checkStart(&o); err != nil {
		return o, err
	}
	switch {
	case o.duration < 0:
		return o, fmt.Errorf("--duration: %v is negative", o.duration)
	case o.audio != audioDevice && o.audio != audioNone && !isWAV(o.audio):
		return o, fmt.Errorf("--audio: %q is not device, none or a .wav file", o.audio)
	case o.record != "" && !isWAV(o.record):
		return o, fmt.Errorf("--record: %q does not end in .wav", o.record)
	case sameFile(o.audio, o.record):
		return o, fmt.Errorf("--record would overwrite %s, the file of --audio", o.audio)
	}
	return o, nil
}

// firstCall returns nil where the flags ask for no call.
func (f radioFlags) firstCall() (*client.CallRequest, error) {
	ways := slices.DeleteFunc([]string{"call", "required", "criteria", "call-alert"}, func(name string) bool { return !f.given(name) })
	if len(ways) == 0 {
		for _, name := range []string{"kind", "priority", "as", "group"} {
			if f.given(name) {
				return nil, fmt.Errorf("--%s needs a call: --call, --required, --criteria or --call-alert", name)
			}
		}
		return nil, nil
	}
	f.call.Invite, f.call.Required = splitList(strings.Join(f.call.Invite, ",")), splitList(strings.Join(f.call.Required, ","))
	for name, empty := range map[string]bool{
		"call": len(f.call.Invite) == 0, "required": len(f.call.Required) == 0,
		"criteria": strings.TrimSpace(f.call.Criteria) == "", "call-alert": f.call.Alert == "",
	} {
		if empty && f.given(name) {
			return nil, fmt.Errorf("--%s: %w", name, errNobody)
		}
	}
	request, err := f.call.request(flagOf)
	request.Talk = f.talk
	return &request, err
}

// flagOf returns the flag for a field of the call command.
func flagOf(field string) string {
	return "--" + cmp.Or(map[string]string{"invite": "call", "alert": "call-alert"}[field], field)
}

// checkStart reads what is to be done before any call.
func (f radioFlags) checkStart(o *radioOptions) (err error) {
	if f.aliases != nil {
		if o.activate, err = parseSomeIDs(splitList(strings.Join(f.aliases, ","))); err != nil {
			return fmt.Errorf("--alias: %w", err)
		}
	}
	if f.given("position") {
		at, err := geo.ParsePoint(f.position)
		if err != nil {
			return fmt.Errorf("--position: %w", err)
		}
		o.at = &at
	}
	if f.given("alert") {
		o.alert = new("")
		if f.alertCriteria != bareAlert {
			o.alert = &f.alertCriteria
		}
	}
	emergencyCall := o.call != nil && o.call.Kind == client.Emergency
	switch {
	case o.takeOver && o.activate == nil:
		return errors.New("--take-over needs --alias")
	case o.cancelEmergency && (o.alert != nil || emergencyCall):
		return errors.New("--cancel-emergency contradicts --alert and --kind emergency")
	case o.alert != nil && f.given("kind") && !emergencyCall:
		return fmt.Errorf("--alert makes every call an emergency call, which contradicts --kind %s", f.call.Kind)
	}
	return nil
}

func (f radioFlags) clientConfig() (c client.Config, err error) {
	c = client.Config{Server: f.server, Transport: client.Transport(strings.ToLower(f.transport)), Observe: true}
	switch {
	case f.server == "":
		return c, errors.New("--server HOST:PORT is required")
	case f.id == "":
		return c, errors.New("--id URI is required")
	case !isHostPort(f.server):
		return c, fmt.Errorf("--server: %q is not of the form HOST:PORT", f.server)
	case c.Transport != client.TCP && c.Transport != client.UDP:
		return c, fmt.Errorf("--transport: %q is neither tcp nor udp", f.transport)
	}
	if c.ID, err = client.ParseID(f.id); err != nil {
		return c, fmt.Errorf("--id: %w", err)
	}
	if f.psi != "" {
		if c.PSI, err = client.ParseID(f.psi); err != nil {
			return c, fmt.Errorf("--psi: %w", err)
		}
	}
	if c.AnswerMode, err = parseAnswerMode(f.answer); err != nil {
		return c, fmt.Errorf("--answer: %w", err)
	}
	return c, nil
}

func isHostPort(address string) bool {
	host, port, _ := net.SplitHostPort(address)
	number, err := strconv.ParseUint(port, 10, 16)
	return host != "" && err == nil && number != 0
}

func isWAV(path string) bool { return strings.EqualFold(filepath.Ext(path), ".wav") }

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
