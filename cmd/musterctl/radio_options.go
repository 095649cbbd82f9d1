package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"muster/audio"
	"muster/client"
	"muster/internal/mcptt/geo"
	"muster/internal/mcptt/sipua"
	"muster/internal/textfile"
)

// radioOptions are the flags once checked.
type radioOptions struct {
	client                                client.Config
	call                                  *client.CallRequest // nil without one
	activate                              []client.ID
	at                                    *client.Point
	alert                                 *string // its criteria
	audio, record, trace, configDir       string
	duration                              time.Duration
	browser, noKeyring                    bool
	talk, json, takeOver, cancelEmergency bool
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
	o.browser = strings.EqualFold(f.login, "browser")
	switch {
	case !o.browser && !strings.EqualFold(f.login, "password"):
		return o, fmt.Errorf("--login: %q is neither password nor browser", f.login)
	case o.duration < 0:
		return o, fmt.Errorf("--duration: %v is negative", o.duration)
	case o.audio != audioDevice && o.audio != audioNone && !isWAV(o.audio):
		return o, fmt.Errorf("--audio: %q is not device, none or a .wav file", o.audio)
	case o.record != "" && !isWAV(o.record):
		return o, fmt.Errorf("--record: %q does not end in .wav", o.record)
	case o.trace != "" && !strings.HasSuffix(strings.ToLower(o.trace), ".pcap"):
		return o, fmt.Errorf("--trace: %q does not end in .pcap", o.trace)
	case sameFile(o.audio, o.record):
		return o, fmt.Errorf("--record would overwrite %s, the file of --audio", o.audio)
	}
	return o, nil
}

// firstCall returns nil where the flags ask for no call.
func (f radioFlags) firstCall() (*client.CallRequest, error) {
	ways := slices.DeleteFunc([]string{"call", "required", "criteria", "call-alert", "session"}, func(name string) bool { return !f.given(name) })
	if len(ways) == 0 {
		for _, name := range []string{"kind", "priority", "as", "group", "name", "encryption"} {
			if f.given(name) {
				return nil, fmt.Errorf("--%s needs a call: --call, --required, --criteria, --call-alert or --session", name)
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
	c = client.Config{Server: f.server, Transport: client.Transport(strings.ToLower(f.transport)), XCAP: f.xcap, KeyService: f.keyService, Proxy: f.proxy, CAFile: f.ca, Observe: true}
	switch {
	case f.server == "":
		return c, errors.New("--server HOST:PORT is required")
	case f.id == "":
		return c, errors.New("--id URI is required")
	case !sipua.IsServer(f.server):
		return c, fmt.Errorf("--server: %q is not of the form HOST or HOST:PORT", f.server)
	case f.proxy != "" && !sipua.IsServer(f.proxy):
		return c, fmt.Errorf("--proxy: %q is not of the form HOST or HOST:PORT", f.proxy)
	case c.Transport != client.TCP && c.Transport != client.UDP && c.Transport != client.TLS:
		return c, fmt.Errorf("--transport: %q is not tcp, tls or udp", f.transport)
	}
	for _, name := range f.codecs {
		name = strings.ToLower(strings.TrimSpace(name))
		if err := audio.Codec(name).Validate(); err != nil {
			return c, fmt.Errorf("--codec: %w", err)
		}
		c.Codecs = append(c.Codecs, client.Codec(name))
	}
	if c.ID, err = client.ParseID(f.id); err != nil {
		return c, fmt.Errorf("--id: %w", err)
	}
	if f.sipID != "" {
		if c.SIPID, err = client.ParseID(f.sipID); err != nil {
			return c, fmt.Errorf("--sip-id: %w", err)
		}
	}
	if f.psi != "" {
		if c.PSI, err = client.ParseID(f.psi); err != nil {
			return c, fmt.Errorf("--psi: %w", err)
		}
	}
	if c.Password, err = readPassword(f.passwordFile); err != nil {
		return c, fmt.Errorf("--password-file: %w", err)
	}
	if c.AnswerMode, err = parseAnswerMode(f.answer); err != nil {
		return c, fmt.Errorf("--answer: %w", err)
	}
	return c, nil
}

func readPassword(path string) (string, error) {
	if path == "" {
		return os.Getenv(passwordVariable), nil
	}
	return textfile.FirstLineOf(path)
}

func isWAV(path string) bool { return strings.EqualFold(filepath.Ext(path), ".wav") }

// sameFile also holds for two spellings of a file that is yet to be written.
func sameFile(a, b string) bool {
	if a == "" || b == "" {
		return false
	}
	absA, errA := filepath.Abs(a)
	absB, errB := filepath.Abs(b)
	if errA == nil && errB == nil && absA == absB {
		return true
	}
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
