package drill

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync/atomic"
	"time"

	"muster/client"
	"muster/internal/narrate"
)

// demonstrationTimeout is used up only by a demonstration that fails.
const demonstrationTimeout = 30 * time.Second

// demonstrationUnits are those that the desk's clip names.
var demonstrationUnits = []string{"Engine 4", "Medic 2"}

// Demonstrate runs a short training call with no window or sound card, and prints what happens. The desk calls two
// units, speaks, hears a reply and ends the call. It fails if any step does.
func Demonstrate(ctx context.Context, out io.Writer) error {
	ctx, cancel := context.WithTimeout(ctx, demonstrationTimeout)
	defer cancel()
	town, err := Start(Options{})
	if err != nil {
		return err
	}
	defer town.Close()

	d := &demonstration{out: out, town: town}
	config := town.Desk()
	config.Observe = true
	config.OnSpeech = func(*client.Call, client.Packet) { d.heard.Add(1) }
	if d.desk, err = client.New(config); err != nil {
		return fmt.Errorf("sign in: %w", err)
	}
	defer d.desk.Close()
	d.narrator = narrate.New(d.desk)

	d.printf("Training server on %s, with %d units", config.Server, len(town.units))
	for _, step := range []struct {
		what string
		do   func(context.Context) error
	}{
		{"sign in", d.signIn}, {"place the call", d.place}, {"speak", d.speak}, {"hear a reply", d.listen}, {"end the call", d.end},
	} {
		if err := errors.Join(step.do(ctx), d.printErr); err != nil {
			return fmt.Errorf("training call: %s: %w", step.what, err)
		}
	}
	return nil
}

type demonstration struct {
	out      io.Writer
	printErr error
	town     *Town
	desk     *client.Client
	narrator *narrate.Narrator
	call     *client.Call
	heard    atomic.Int64 // frames
}

func (d *demonstration) printf(format string, args ...any) {
	if d.printErr == nil {
		_, d.printErr = fmt.Fprintf(d.out, "%s  %s\n", time.Now().Format("15:04:05.000"), fmt.Sprintf(format, args...))
	}
}

// until prints events up to the one that done accepts. A refusal, or an end that it does not accept, is an error.
func (d *demonstration) until(ctx context.Context, done func(client.Event) bool) error {
	for ev := range d.desk.Events(ctx) {
		for _, line := range d.narrator.Lines(ev) {
			d.printf("%s", line.Text)
		}
		if done(ev) {
			return nil
		}
		switch ev := ev.(type) {
		case client.Disconnected:
			return ev.Err
		case client.FloorRefused:
			return errors.New(ev.Sentence)
		case client.CallEnded:
			return errors.New(ev.Sentence())
		}
	}
	return ctx.Err()
}

func (d *demonstration) signIn(ctx context.Context) error {
	var registered, listed bool
	return d.until(ctx, func(ev client.Event) bool {
		switch ev.(type) {
		case client.Registered:
			registered = true
		case client.DirectoryChanged:
			listed = true
		}
		return registered && listed
	})
}

func (d *demonstration) place(ctx context.Context) (err error) {
	var invite []client.ID
	for _, user := range d.desk.Directory() {
		if slices.Contains(demonstrationUnits, user.Name) {
			invite = append(invite, user.ID)
		}
	}
	d.printf("Calling %s with PTT held", narrate.List(demonstrationUnits, len(demonstrationUnits)))
	if d.call, err = d.desk.Call(client.CallRequest{Invite: invite, Talk: true}); err != nil {
		return err
	}
	talking, joined := false, map[client.ID]bool{}
	return d.until(ctx, func(ev client.Event) bool {
		switch ev := ev.(type) {
		case client.FloorChanged:
			talking = ev.Floor.State == client.FloorTalking
		case client.RosterChanged:
			for _, p := range ev.Changed {
				if p.State == client.Joined && p.ID != d.desk.ID() {
					joined[p.ID] = true
				}
			}
		}
		return talking && len(joined) == len(demonstrationUnits)
	})
}

func (d *demonstration) speak(ctx context.Context) error {
	voice, err := voiceOf(d.desk.ID())
	if err != nil {
		return err
	}
	if err := voice[0].say(ctx, d.call); err != nil {
		return err
	}
	d.printf("Sent %s and let go", speechOf(len(voice[0])))
	return nil
}

func (d *demonstration) listen(ctx context.Context) error {
	var talker client.ID
	err := d.until(ctx, func(ev client.Event) bool {
		changed, ok := ev.(client.FloorChanged)
		if ok && changed.Floor.Talker != "" {
			talker = changed.Floor.Talker
		}
		return ok && talker != "" && changed.Floor.State == client.FloorIdle
	})
	if err != nil {
		return err
	}
	frames := int(d.heard.Load())
	if frames == 0 {
		return fmt.Errorf("%s took the floor, but no speech arrived", d.desk.Name(talker))
	}
	d.printf("Heard %s from %s", speechOf(frames), d.desk.Name(talker))
	return nil
}

func (d *demonstration) end(ctx context.Context) error {
	var theirs []*client.Call
	for _, u := range d.town.units {
		theirs = append(theirs, u.client.Calls()...)
	}
	d.call.End()
	err := d.until(ctx, func(ev client.Event) bool {
		ended, ok := ev.(client.CallEnded)
		return ok && ended.Reason == client.EndEndedHere
	})
	if err != nil {
		return err
	}
	for _, call := range theirs {
		select {
		case <-call.Done():
		case <-ctx.Done():
			return fmt.Errorf("a unit is still in the call: %w", ctx.Err())
		}
	}
	d.printf("Every unit has left the call")
	return nil
}

func speechOf(frames int) string {
	return fmt.Sprintf("%.1f s of speech (%d packets)", (time.Duration(frames) * frameDuration).Seconds(), frames)
}
