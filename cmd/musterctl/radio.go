package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"muster/client"
	"muster/internal/radio"
	"muster/internal/trace"
)

const (
	registerPatience = 5 * time.Second
	// playOut is for the last words of a call, which are still in the jitter buffer when it ends.
	playOut = 300 * time.Millisecond
)

// terminal is a running radio. One goroutine owns it.
type terminal struct {
	options radioOptions
	radio   *radio.Radio
	sound   *sound
	out     printer

	placed  *client.Call // by --call
	wanted  *client.Call // where --talk has not had the floor yet
	pressed *client.Call // by a command
	hearing map[*client.Call]transmission
	packets packetCounts
	ended   []*client.Call // the last few, to rejoin
	queue   queue
	// listed is closed once the directory has come.
	listed chan struct{}
	// alerted takes the outcome of the alert that a command has raised. It is nil if there is none.
	alerted chan error

	done    bool
	failure error
}

func runRadio(ctx context.Context, o radioOptions, stdin io.Reader, stdout, stderr io.Writer) error {
	t := &terminal{options: o, hearing: map[*client.Call]transmission{}, out: newTextPrinter(stdout), listed: make(chan struct{})}
	t.packets.byCall = map[*client.Call]int{}
	if o.json {
		t.out = newJSONPrinter(stdout)
	}
	if err := t.run(ctx, stdin, stderr); err != nil {
		t.out.fatal(err)
		return errors.New(oneLine(err))
	}
	return nil
}

func (t *terminal) run(ctx context.Context, stdin io.Reader, stderr io.Writer) (err error) {
	if t.sound, err = openSound(t.options, stderr); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, t.sound.Close()) }()
	config := t.options.client
	config.OnSpeech, config.StateDir = t.packets.count, t.stateDir()
	if t.options.browser {
		if config.Login, err = t.logIn(ctx, config, stderr); ctx.Err() != nil {
			return nil // being interrupted is no failure
		} else if err != nil {
			return err
		}
	}
	if t.options.trace != "" {
		file, openErr := os.OpenFile(t.options.trace, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
		if openErr != nil {
			return fmt.Errorf("cannot write the trace: %w", openErr)
		}
		kept := trace.New()
		config.OnTraffic = kept.See
		defer func() { err = errors.Join(err, trace.WriteMessages(file, kept.Messages()), file.Close()) }()
	}
	t.radio, err = radio.New(radio.Config{Config: config, Sound: t.sound.Engine, Recorded: isWAV(t.options.audio)})
	if err != nil {
		return err
	}
	t.out.setDirectory(t.radio)
	t.resumeEmergency(stderr)
	if err := t.begin(ctx); ctx.Err() != nil {
		return t.radio.Close() // being interrupted is no failure
	} else if err != nil {
		return errors.Join(err, t.radio.Close())
	}

	events := make(chan client.Event)
	go func() {
		defer close(events)
		for ev := range t.radio.Events(context.WithoutCancel(ctx)) {
			events <- ev
		}
	}()
	t.serve(ctx, events, stdin)
	t.sound.warn(t.radio.Close())
	if t.radio.Emergency().AlertPending {
		t.sound.warn(errors.New("the server does not have the alert; it is sent at the next start, unless that has --cancel-emergency"))
	}
	for ev := range events { // the ends of the calls that closing has left
		t.report(ev)
	}
	if t.placed != nil && !t.placed.State().Established.IsZero() {
		time.Sleep(playOut)
	}
	return errors.Join(t.failure, t.out.err())
}

func (t *terminal) serve(ctx context.Context, events <-chan client.Event, stdin io.Reader) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var timeUp <-chan time.Time
	if t.options.duration > 0 {
		timeUp = time.After(t.options.duration)
	}
	devices := time.NewTicker(time.Second)
	defer devices.Stop()
	defer t.abandonQueue(cancel)

	var lines <-chan inputLine
	for begun := false; !t.done && t.out.err() == nil; {
		select {
		case ev := <-events:
			t.report(ev)
			t.react(ev)
			t.note(ev)
			if _, registered := ev.(client.Registered); registered && !begun {
				begun = true
				t.placeFirstCall()
				if t.options.json {
					lines = readLines(ctx, stdin)
				}
			}
		case line, open := <-lines:
			if !open {
				lines = nil
				t.endOfInput()
			} else {
				t.obey(ctx, line)
			}
		case end := <-t.queue.running:
			t.conclude(end)
			t.proceed(ctx)
		case <-devices.C:
			t.sound.check()
		case <-timeUp:
			return
		case <-ctx.Done():
			return
		}
	}
}

func (t *terminal) placeFirstCall() {
	if t.options.call == nil {
		return
	}
	t.placed, t.failure = t.place(*t.options.call)
	t.done = t.failure != nil
}

func (t *terminal) place(request client.CallRequest) (*client.Call, error) {
	place := t.radio.Call
	if request.Talk {
		place = t.radio.CallAndPress
	}
	call, err := place(request)
	if call == nil {
		return nil, err
	}
	t.sound.warn(err) // the call stands, without sound
	if request.Encryption == client.CallKey && call.State().Encryption == client.GroupKey {
		t.sound.warn(fmt.Errorf("call %d uses group-key, not call-key, so every member of that group has its key; "+
			"call-key is for a private call or a list of up to 100, within your own domain", call.ID()))
	}
	t.out.calling(call, request)
	return call, nil
}

func (t *terminal) report(ev client.Event) {
	switch ev := ev.(type) {
	case client.FloorChanged:
		t.hear(ev.Call, ev.Floor)
	case client.CallEnded:
		t.hear(ev.Call, client.Floor{})
		t.packets.take(ev.Call)
	}
	t.out.event(ev)
}

// react does what the flags ask for.
func (t *terminal) react(ev client.Event) {
	switch ev := ev.(type) {
	case client.CallEstablished:
		if t.options.talk && t.placed == nil && ev.Call.State().Incoming {
			t.radio.Release()
			t.wanted, t.pressed = ev.Call, nil
			t.pressWanted()
		}
	case client.FloorChanged:
		if ev.Call == t.wanted && ev.Floor.State == client.FloorTalking {
			t.wanted = nil
		}
		if ev.Call == t.wanted && ev.Floor.State == client.FloorIdle {
			t.pressWanted() // the caller, who usually talks first, has finished
		}
	case client.FloorRefused:
		if ev.Call == t.wanted && ev.Call.State().Floor.State == client.FloorIdle && ev.Cause != causeOtherTalks {
			t.wanted = nil // asking again would get the same answer
		}
	case client.CallEnded:
		if ev.Call == t.placed {
			t.done, t.failure = true, failureOf(ev.Ending)
		}
	case client.AlertRefused:
		if t.options.alert != nil && !ev.Retrying {
			t.done, t.failure = true, fmt.Errorf("nobody was alerted: %w", ev.Err)
		}
	case client.AlertRaised:
		if ev.User == t.radio.ID() && t.options.alert != nil && ev.Criteria == *t.options.alert { // and not an older one
			t.options.alert = nil // a later refusal is of a command's alert
		}
	}
}

// causeOtherTalks is Floor Deny's "another MCPTT client has permission" (TS 24.380 §8.2.6.2).
const causeOtherTalks = 1

func (t *terminal) pressWanted() {
	if err := t.radio.Press(t.wanted); !errors.Is(err, radio.ErrCannotTalk) {
		t.sound.warn(err)
	}
}

// failureOf returns nil for a call that ended as calls do.
func failureOf(ending client.Ending) error {
	if refused, ok := errors.AsType[*client.RefusedError](ending.Err); ok {
		return refused
	}
	switch ending.Reason {
	case client.EndRefused, client.EndFailed, client.EndConnectionLost,
		client.EndServerStopped, client.EndMediaFault, client.EndSessionExpired, client.EndPartnerLost, client.EndNoKey:
		return fmt.Errorf("%s (%s)", ending.Sentence(), ending.Reason)
	default:
		return nil
	}
}
