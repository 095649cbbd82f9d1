package main

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"muster/client"
	"muster/internal/cli"
)

// The values of --audio that are not files.
const (
	audioDevice = "device"
	audioNone   = "none"
)

// radioFlags are the flags as typed.
type radioFlags struct {
	server, id, psi, transport, answer string
	call                               []string
	radioOptions
}

// radioOptions are the flags once checked.
type radioOptions struct {
	client        client.Config
	invite        []client.ID
	audio, record string
	duration      time.Duration
	talk, json    bool
}

func radioCommand() *cobra.Command {
	var f radioFlags
	cmd := &cobra.Command{
		Use:   "radio --server HOST:PORT --id URI",
		Short: "Be a terminal that answers and places calls",
		Long: `Be a terminal that answers calls until interrupted. With --call it places one, and exits when that ends.

With --json, events are JSON lines on standard output, and standard input takes one command a line:
  call URI,URI [talk]    press [CALL]    answer [CALL]     leave [CALL]    answer-mode auto|manual
  quit                   release [CALL]  decline [CALL]    end [CALL]`,
		Example: `  musterctl radio --server 127.0.0.1:25060 --id engine1@mc.example --record heard.wav
  musterctl radio --server 127.0.0.1:25060 --id desk1@mc.example \
    --call engine1@mc.example --talk --audio message.wav --duration 10s`,
		RunE: func(cmd *cobra.Command, _ []string) error {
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
	flags.StringVar(&f.answer, "answer", "auto", "answer calls `auto|manual`")
	flags.StringArrayVar(&f.call, "call", nil, "call `URI,URI` once registered, and exit when that call ends")
	flags.BoolVar(&f.talk, "talk", false, "hold PTT on the call of --call, or else on each call answered")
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
	if f.call != nil {
		if o.invite, err = parseInvitees(splitList(strings.Join(f.call, ","))); err != nil {
			return o, fmt.Errorf("--call: %w", err)
		}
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

// splitList splits at commas and spaces.
func splitList(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
}

func parseInvitees(texts []string) ([]client.ID, error) {
	if len(texts) == 0 {
		return nil, errors.New("nobody is invited")
	}
	ids := make([]client.ID, len(texts))
	for i, text := range texts {
		var err error
		if ids[i], err = client.ParseID(text); err != nil {
			return nil, err
		}
	}
	return ids, nil
}

func parseAnswerMode(text string) (client.AnswerMode, error) {
	switch strings.ToLower(text) {
	case "auto", "automatic":
		return client.Automatic, nil
	case "manual":
		return client.Manual, nil
	default:
		return "", fmt.Errorf("%q is neither auto nor manual", text)
	}
}
