package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"muster/client"
)

const (
	serverPatience = 10 * time.Second
	maxQueued      = 10_000
)

var (
	errNoAnswer = fmt.Errorf("no answer in %v; it may still take effect", serverPatience)
	errExiting  = errors.New("the radio is exiting")
)

// queue keeps commands in order while one waits for the server.
type queue struct {
	waiting []command
	// running yields the outcome of the command that waits. It is nil if none does.
	running chan outcome
	verb    verb // of that command
}

// outcome is how a command that waited has ended.
type outcome struct {
	command command
	matches []client.ID
	err     error
}

// dropPresses is for a release, which overtakes the queue: a press that ran after it would hold PTT for ever.
func (q *queue) dropPresses() {
	q.waiting = slices.DeleteFunc(q.waiting, func(c command) bool { return c.Verb == verbPress })
	for i := range q.waiting {
		q.waiting[i].Talk = false
	}
}

// obey takes one line of input.
func (t *terminal) obey(ctx context.Context, line inputLine) {
	c, err := parseCommand(line)
	switch {
	case err != nil:
		t.out.badLine(line.number, err)
	case c.Verb == verbRelease:
		t.fail(c, t.perform(c))
	case len(t.queue.waiting) == maxQueued:
		t.fail(c, fmt.Errorf("%d commands are waiting, which is the limit", maxQueued))
	default:
		// These can wait for someone to answer, which an emergency must not. Its turn still comes, as a repeat.
		if c.Verb == verbAlert && t.queue.running != nil && slices.Contains([]verb{verbAdd, verbRemove, verbCriteria}, t.queue.verb) {
			t.radio.RaiseAlert(c.Criteria)
		}
		t.queue.waiting = append(t.queue.waiting, c)
		t.proceed(ctx)
	}
}

// proceed carries out commands up to the next that waits for the server.
func (t *terminal) proceed(ctx context.Context) {
	for q := &t.queue; q.running == nil && len(q.waiting) > 0 && !t.done; {
		c := q.waiting[0]
		q.waiting = q.waiting[1:]
		end := &outcome{command: c}
		request, err := t.prepare(c, &end.matches)
		if err == nil && request == nil {
			err = t.perform(c)
		}
		if err != nil || request == nil {
			t.fail(c, err)
			continue
		}
		running := make(chan outcome, 1)
		q.running, q.verb = running, c.Verb
		go func() {
			ctx, cancel := context.WithTimeoutCause(ctx, serverPatience, errNoAnswer)
			defer cancel()
			end.err = causeOf(ctx, request(ctx))
			running <- *end
		}()
	}
}

// causeOf puts the reason for which ctx ended in place of the context's own words.
func causeOf(ctx context.Context, err error) error {
	switch {
	case ctx.Err() == nil || !errors.Is(err, ctx.Err()):
		return err
	case errors.Is(context.Cause(ctx), errNoAnswer):
		return errNoAnswer
	default:
		return errExiting
	}
}

func (t *terminal) conclude(end outcome) {
	t.queue.running, t.alerted = nil, nil
	if end.err != nil {
		t.fail(end.command, end.err)
	} else {
		t.out.done(end.command, end.matches)
	}
}

// fail reports err, if there is one.
func (t *terminal) fail(c command, err error) {
	if err != nil {
		t.out.badLine(c.line, fmt.Errorf("%s: %w", c.Verb, err))
	}
}

// abandonQueue gives each command that is left its error.
func (t *terminal) abandonQueue(cancel context.CancelFunc) {
	cancel()
	if t.queue.running != nil {
		t.conclude(<-t.queue.running)
	}
	for _, c := range t.queue.waiting {
		t.fail(c, errExiting)
	}
}
