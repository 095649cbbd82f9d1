package main

import (
	"errors"
	"fmt"
	"slices"

	"muster/client"
	"muster/internal/radio"
)

// perform carries out a command that does not wait for the server. After an error nothing has happened.
func (t *terminal) perform(c command) error {
	switch c.Verb {
	case verbCall:
		return t.call(c)
	case verbRejoin:
		return t.rejoin(c.Call)
	case verbRevoke:
		return t.revoke(c.Call)
	case verbUseAlias:
		alias, err := parseOptionalID(c.Alias)
		if err != nil {
			return err
		}
		return t.radio.UseAlias(alias)
	case verbCancelEmergency:
		t.radio.CancelEmergency()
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
	request, err := c.request(func(field string) string { return field })
	if err != nil {
		return err
	}
	if c.Talk {
		if err := t.checkPTTFree(nil); err != nil {
			return err
		}
	}
	call, err := t.place(request)
	if err == nil && c.Talk {
		t.pressed, t.wanted = call, nil
	}
	return err
}

func (t *terminal) rejoin(id *client.CallID) error {
	for _, old := range slices.Backward(t.ended) {
		if id == nil || old.ID() == *id {
			<-old.Done() // it follows the last event at once
			call, err := old.Rejoin()
			if err == nil {
				t.out.rejoining(call, old)
			}
			return err
		}
	}
	if id != nil {
		return fmt.Errorf("call %d is not among the last %d to have ended", *id, endedKept)
	}
	return errors.New("no call has ended")
}

// revoke checks what it can, as the server answers a floor message that it will not obey with silence.
func (t *terminal) revoke(id *client.CallID) error {
	call, err := t.find(id, client.PhaseActive)
	if err != nil {
		return err
	}
	if !t.radio.System().Allows(client.RightModify) {
		return fmt.Errorf("this user lacks the right %s", client.RightModify)
	}
	call.RevokeTalker()
	return nil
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
	t.queue.dropPresses()
	t.radio.Release()
	return nil
}

// endOfInput lets go of a PTT that no command can release any more.
func (t *terminal) endOfInput() {
	t.queue.dropPresses()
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
