package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"muster/client"
	"muster/internal/radio"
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

	done    bool
	failure error
}

// transmission is another user's turn to talk.
type transmission struct {
	talker client.ID
	began  time.Time
}

func runRadio(ctx context.Context, o radioOptions, stdin io.Reader, stdout, stderr io.Writer) error {
	t := &terminal{options: o, hearing: map[*client.Call]transmission{}, out: newTextPrinter(stdout)}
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
	t.radio, err = radio.New(radio.Config{Config: t.options.client, Sound: t.sound.Engine, Recorded: isWAV(t.options.audio)})
	if err != nil {
		return err
	}
	t.out.setDirectory(t.radio)
	if err := t.register(ctx); err != nil || ctx.Err() != nil {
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
	for ev := range events { // the ends of the calls that closing has left
		t.report(ev)
	}
	if t.placed != nil && !t.placed.State().Established.IsZero() {
		time.Sleep(playOut)
	}
	return errors.Join(t.failure, t.out.err())
}

// register waits for the first registration. Being interrupted is no failure.
func (t *terminal) register(ctx context.Context) error {
	patience, cancel := context.WithTimeout(ctx, registerPatience)
	defer cancel()
	err := t.radio.WaitRegistered(patience)
	if err == nil || ctx.Err() != nil {
		return nil
	}
	if both, ok := err.(interface{ Unwrap() []error }); ok && patience.Err() != nil {
		err = fmt.Errorf("%w (tried for %v)", both.Unwrap()[0], registerPatience) // in place of the context's words
	}
	return fmt.Errorf("cannot register %s at %s: %w", t.radio.ID(), t.options.client.Server, err)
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

	var lines <-chan inputLine
	for begun := false; !t.done && t.out.err() == nil; {
		select {
		case ev := <-events:
			t.report(ev)
			t.react(ev)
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
			} else if err := t.obey(line); err != nil {
				t.out.badLine(line.number, err)
			}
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
	if t.options.invite == nil {
		return
	}
	t.placed, t.failure = t.place(t.options.invite, t.options.talk)
	t.done = t.failure != nil
}

func (t *terminal) place(invite []client.ID, talk bool) (*client.Call, error) {
	place := t.radio.Call
	if talk {
		place = t.radio.CallAndPress
	}
	call, err := place(client.CallRequest{Invite: invite})
	if call == nil {
		return nil, err
	}
	t.sound.warn(err) // the call stands, without sound
	t.out.calling(call, invite)
	return call, nil
}

func (t *terminal) report(ev client.Event) {
	switch ev := ev.(type) {
	case client.FloorChanged:
		t.hear(ev.Call, ev.Floor)
	case client.CallEnded:
		t.hear(ev.Call, client.Floor{})
	}
	t.out.event(ev)
}

// hear follows who talks. A named talker counts even while this radio waits in the queue.
func (t *terminal) hear(call *client.Call, floor client.Floor) {
	talking := floor.Talker != "" || floor.State == client.FloorReceiving
	current, wasTalking := t.hearing[call]
	if wasTalking && talking && (current.talker == "" || current.talker == floor.Talker) {
		t.hearing[call] = transmission{floor.Talker, current.began} // speech may arrive before its talker's name
		return
	}
	if wasTalking {
		delete(t.hearing, call)
		t.out.speech(call, current)
	}
	if talking {
		t.hearing[call] = transmission{floor.Talker, time.Now()}
	}
}

// react does what --call and --talk ask for.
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
		client.EndServerStopped, client.EndMediaFault, client.EndSessionExpired:
		return fmt.Errorf("%s (%s)", ending.Sentence(), ending.Reason)
	default:
		return nil
	}
}
