package main

import (
	"errors"
	"fmt"
	"slices"

	"muster/client"
	"muster/internal/radio"
)

// obey carries out one line of input. After an error nothing has happened.
func (t *terminal) obey(line inputLine) error {
	if line.err != nil {
		return line.err
	}
	c, err := parseCommand(line.text)
	if err != nil {
		return err
	}
	if err := t.perform(c); err != nil {
		return fmt.Errorf("%s: %w", c.Verb, err)
	}
	return nil
}

func (t *terminal) perform(c command) error {
	switch c.Verb {
	case verbCall:
		return t.call(c)
	case verbPress:
		return t.press(c.Call)
	case verbRelease:
		return t.release(c.Call)
	case verbAnswer:
		return t.apply((*client.Call).Answer, c.Call, client.PhaseRinging)
	case verbDecline:
		return t.apply((*client.Call).Decline, c.Call, client.PhaseRinging)
	case verbLeave:
		return t.apply(t.afterLastWord((*client.Call).Leave), c.Call, client.PhaseActive, client.PhaseCalling)
	case verbEnd:
		return t.apply(t.afterLastWord((*client.Call).End), c.Call, client.PhaseActive, client.PhaseCalling)
	case verbAnswerMode:
		mode, err := parseAnswerMode(c.Mode)
		if err != nil {
			return err
		}
		return t.radio.SetAnswerMode(mode)
	case verbQuit:
		t.done = true
	}
	return nil
}

func (t *terminal) call(c command) error {
	invite, err := parseInvitees(c.Invite)
	if err != nil {
		return err
	}
	if c.Talk {
		if err := t.checkPTTFree(nil); err != nil {
			return err
		}
	}
	call, err := t.place(invite, c.Talk)
	if err == nil && c.Talk {
		t.pressed, t.wanted = call, nil
	}
	return err
}

func (t *terminal) press(id *client.CallID) error {
	call, err := t.find(id, client.PhaseActive, client.PhaseCalling)
	if err != nil {
		return err
	}
	if err := t.checkPTTFree(call); err != nil {
		return err
	}
	err = t.radio.Press(call)
	if errors.Is(err, radio.ErrCannotTalk) {
		return err
	}
	t.sound.warn(err)
	t.pressed, t.wanted = call, nil
	return nil
}

// checkPTTFree keeps a held PTT from changing its target.
func (t *terminal) checkPTTFree(target *client.Call) error {
	if held := t.radio.Held(); held != nil && held != target {
		return fmt.Errorf("PTT is held on call %d; release it first", held.ID())
	}
	return nil
}

// release is no error when PTT is up: a refusal may have let go a moment before.
func (t *terminal) release(id *client.CallID) error {
	if held := t.radio.Held(); id != nil && held != nil && held.ID() != *id {
		return fmt.Errorf("PTT is held on call %d, not on call %d", held.ID(), *id)
	}
	t.pressed, t.wanted = nil, nil
	t.radio.Release()
	return nil
}

// endOfInput lets go of a PTT that no command can release any more.
func (t *terminal) endOfInput() {
	if t.pressed != nil && t.radio.Held() == t.pressed {
		t.radio.Release()
	}
}

// afterLastWord sends what the microphone has captured before a call is left.
func (t *terminal) afterLastWord(leave func(*client.Call)) func(*client.Call) {
	return func(call *client.Call) {
		if t.wanted == call {
			t.wanted = nil
		}
		if t.radio.Held() == call {
			t.radio.Release()
		}
		leave(call)
	}
}

func (t *terminal) apply(action func(*client.Call), id *client.CallID, phases ...client.Phase) error {
	call, err := t.find(id, phases...)
	if err == nil {
		action(call)
	}
	return err
}

// find returns the call with that number, or without one the newest, if it is in one of the phases.
func (t *terminal) find(id *client.CallID, phases ...client.Phase) (*client.Call, error) {
	for _, call := range slices.Backward(t.radio.Calls()) {
		if id != nil && call.ID() != *id {
			continue
		}
		phase := call.State().Phase
		if slices.Contains(phases, phase) {
			return call, nil
		}
		if id != nil {
			return nil, fmt.Errorf("call %d is %s, not %s", *id, phase, phases[0])
		}
	}
	if id != nil {
		return nil, fmt.Errorf("there is no call %d", *id)
	}
	return nil, fmt.Errorf("no call is %s", phases[0])
}
