package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"muster/client"
)

// stateDir is the console's too, so that a user's emergency is the same in both.
func (t *terminal) stateDir() string {
	if t.options.configDir != "" {
		return t.options.configDir
	}
	base, err := os.UserConfigDir()
	if err != nil {
		t.sound.warn(fmt.Errorf("an emergency will not outlast a restart; give --config-dir: %w", err))
		return ""
	}
	return filepath.Join(base, "muster")
}

// resumeEmergency deals with an emergency that an earlier run has left. It needs no server.
func (t *terminal) resumeEmergency(stderr io.Writer) {
	switch state := t.radio.Emergency(); {
	case !state.Active:
	case t.options.cancelEmergency:
		t.radio.CancelEmergency()
		fmt.Fprintf(stderr, "musterctl: the emergency state of %s is cancelled\n", t.radio.ID())
	default:
		fmt.Fprintf(stderr, "musterctl: %s has been IN EMERGENCY since %s, so every call that it places is an emergency call. "+
			"To cancel that, start with --cancel-emergency.\n", t.radio.ID(), state.Since.Local().Format(time.DateTime))
	}
}

// begin registers and does what the flags ask for ahead of any call.
func (t *terminal) begin(ctx context.Context) error {
	if err := t.register(ctx); err != nil {
		return err
	}
	if err := t.takeUpPost(ctx); err != nil {
		return err
	}
	if t.options.alert != nil {
		t.radio.RaiseAlert(*t.options.alert) // last, to carry the alias and the position
	}
	return nil
}

func (t *terminal) register(ctx context.Context) error {
	patience, cancel := context.WithTimeout(ctx, registerPatience)
	defer cancel()
	err := t.radio.WaitRegistered(patience)
	if err == nil {
		return nil
	}
	config := t.options.client
	refused, isRefusal := errors.AsType[*client.RefusedError](err)
	if isRefusal && wantsPassword(refused) && config.Password == "" && !t.options.browser {
		err = fmt.Errorf("the server asks for a password and none was given; set %s or give --password-file (%w)", passwordVariable, codesOnlyError{refused})
	}
	if errors.Is(err, context.DeadlineExceeded) {
		err = fmt.Errorf("%w (tried for %v)", err, registerPatience)
	}
	switch {
	case isRefusal || config.Transport == client.TLS:
	case config.CAFile != "":
		err = fmt.Errorf("%w; --ca does not turn TLS on, so if the server takes only TLS, add --transport tls", err)
	case errors.Is(err, context.DeadlineExceeded):
		err = fmt.Errorf("%w; if the server takes only TLS, add --transport tls and --ca", err)
	}
	return fmt.Errorf("cannot register %s at %s: %w", t.radio.ID(), config.Server, err)
}

func wantsPassword(refused *client.RefusedError) bool {
	return refused.Status == 407 || refused.Status == 401 || refused.Status == 403 && strings.Contains(refused.Detail, "password")
}

// codesOnlyError keeps a refusal for the JSON output, without its words.
type codesOnlyError struct{ *client.RefusedError }

func (e codesOnlyError) Error() string { return fmt.Sprintf("SIP %d", e.Status) }
func (e codesOnlyError) Unwrap() error { return e.RefusedError }

func (t *terminal) takeUpPost(ctx context.Context) error {
	ctx, cancel := context.WithTimeoutCause(ctx, serverPatience, errNoAnswer)
	defer cancel()
	activate := t.radio.ActivateAlias
	if t.options.takeOver {
		activate = t.radio.TakeOverAlias
	}
	for _, alias := range t.options.activate {
		if err := activate(ctx, alias); err != nil {
			return fmt.Errorf("cannot activate %s: %w", alias, causeOf(ctx, err))
		}
	}
	if call := t.options.call; call != nil && call.Encryption != client.Clear {
		if err := t.radio.WaitKeys(ctx); err != nil {
			return fmt.Errorf("the call cannot be encrypted: %w", err)
		}
	}
	if at := t.options.at; at != nil {
		if err := t.radio.ReportPosition(ctx, *at); err != nil {
			return fmt.Errorf("cannot report the position: %w", causeOf(ctx, err))
		}
	}
	return nil
}
