package radio

import (
	"slices"
	"time"

	"muster/audio"
	"muster/client"
	"muster/internal/mcptt/media/amrwb"
)

const (
	patchTick = 40 * time.Millisecond
	// patchTail is how long speech may trail the floor message that ended it.
	patchTail = 120 * time.Millisecond
	// patchGrace is how long the words of a talker who has finished wait for a floor.
	patchGrace = 1500 * time.Millisecond
	// patchSilence ends the turn of a talker whose speech has stopped coming.
	patchSilence = 2 * time.Second
	patchBacklog = 250 // packets
)

type speech struct {
	call   *client.Call
	packet client.Packet
}

// reach is how a patch stands with a call to which it has a talker to forward.
type reach int

const (
	waiting  reach = iota // for the call's own talker to finish
	holding               // the floor, or a request for it
	refused               // and not asked again in this turn
	needless              // all who are in it hear the talker already
)

// patch forwards one talker at a time. It looks at the floors itself, so that none stays held while events go unread.
type patch struct {
	radio  *Radio
	inbox  chan speech
	quit   chan struct{}
	echoes echoes
	shown  Patch // changed under both the radio's pttMu and the switchboard's lock

	// The rest is under pttMu.
	source  *client.Call
	targets map[*client.Call]reach
	order   reorderer
	last    client.Packet              // forwarded in this turn
	heard   map[*client.Call]time.Time // when speech last came
}

func newPatch(r *Radio, shown Patch) *patch {
	return &patch{radio: r, shown: shown, inbox: make(chan speech, patchBacklog), quit: make(chan struct{}), heard: map[*client.Call]time.Time{}}
}

func (p *patch) run() {
	ticker := time.NewTicker(patchTick)
	defer ticker.Stop()
	var ticks <-chan time.Time // nil between turns
	for {
		var s speech
		select {
		case s = <-p.inbox:
		case <-ticks:
		case <-p.quit:
			return
		}
		p.radio.pttMu.Lock()
		if s.call != nil {
			p.hear(s)
		} else if p.source != nil && len(p.inbox) == 0 {
			p.tend()
		}
		if ticks = nil; p.source != nil {
			ticks = ticker.C
		}
		p.radio.pttMu.Unlock()
	}
}

func (p *patch) hear(s speech) {
	if !slices.Contains(p.shown.Calls, s.call) {
		return
	}
	p.heard[s.call] = time.Now()
	echo := p.echoes.note(s.call, s.packet.Payload)
	if p.source == nil {
		if echo || slices.ContainsFunc(p.shown.Calls, func(c *client.Call) bool { return p.radio.held.on(c) != nil }) {
			return
		}
		p.start(s.call)
	}
	if s.call == p.source {
		p.order.push(s.packet, p.send)
	}
}

func (p *patch) start(source *client.Call) {
	p.source, p.targets, p.order, p.last = source, map[*client.Call]reach{}, reorderer{}, client.Packet{}
	for _, call := range p.shown.Calls {
		if call != source {
			if p.targets[call] = waiting; within(call, source) {
				p.targets[call] = needless
			}
		}
	}
	p.tendFloors(true)
}

// within reports whether a call's roster shows listeners, and all of them are in another call.
func within(call, other *client.Call) bool {
	listeners, others := joined(call), joined(other)
	for id := range listeners {
		if !others[id] {
			return false
		}
	}
	return len(listeners) > 1
}

func (p *patch) send(packet client.Packet) {
	frames := append(slices.Repeat([][]byte{amrwb.NoData.Empty()}, p.pauseBefore(packet)), packet.Payload)
	p.last = packet
	for call, state := range p.targets {
		if state == holding {
			for _, frame := range frames {
				call.Send(frame)
			}
		}
	}
}

// pauseBefore counts the frames that a silent AMR-WB talker left out, whose time must pass in the other calls too.
func (p *patch) pauseBefore(next client.Packet) int {
	if p.last.Payload == nil || next.SSRC != p.last.SSRC || p.source.Encoding().Codec != client.AMRWB || !amrwb.Frame(p.last.Payload).Pauses(true) {
		return 0
	}
	return min(max(int(int32(next.Timestamp-p.last.Timestamp))/amrwb.FrameTicks-1, 0), int(patchSilence/audio.FrameDuration))
}

func (p *patch) tend() {
	quiet := time.Since(p.heard[p.source])
	if quiet >= patchTail/2 {
		p.order.flush(p.send)
	}
	finished := quiet >= patchTail && p.source.State().Floor.State != client.FloorReceiving
	requesting := p.tendFloors(quiet < patchTick)
	if quiet >= patchSilence || finished && (!requesting || quiet >= patchGrace) {
		p.stop()
	}
}

// tendFloors asks for the floors that are free, if there is speech for them. It reports whether an answer is awaited.
// A busy floor is left alone, since a dispatcher's priority would cut its talker off.
func (p *patch) tendFloors(speaking bool) (requesting bool) {
	for call, state := range p.targets {
		now := call.State()
		switch floor := now.Floor.State; {
		case state == waiting && speaking && now.Phase == client.PhaseActive && floor == client.FloorIdle && time.Since(p.heard[call]) > patchTick:
			p.mark(call, true)
			call.Press()
			p.targets[call], requesting = holding, true
		case state != holding, floor == client.FloorTalking:
		case floor == client.FloorRequesting:
			requesting = true
		case floor == client.FloorQueued:
			p.release(call, waiting)
		default:
			p.release(call, refused)
		}
	}
	p.show()
	return requesting
}

func (p *patch) release(call *client.Call, next reach) {
	if p.targets[call] == holding {
		call.Release()
		p.mark(call, false)
	}
	p.targets[call] = next
}

// stop ends the turn in hand, if any.
func (p *patch) stop() {
	p.order.flush(p.send)
	for call := range p.targets {
		p.release(call, waiting)
	}
	p.source, p.targets = nil, nil
	p.show()
}

func (p *patch) remove(call *client.Call) {
	if len(p.shown.Calls) == 2 {
		p.dissolve()
		return
	}
	if call == p.source {
		p.stop()
	}
	delete(p.targets, call)
	delete(p.heard, call)
	b := &p.radio.board
	b.mu.Lock()
	delete(b.patches, call)
	p.shown.Calls = slices.DeleteFunc(p.shown.Calls, func(c *client.Call) bool { return c == call })
	b.mu.Unlock()
	p.show()
}

func (p *patch) dissolve() {
	p.stop()
	close(p.quit)
	b := &p.radio.board
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, call := range p.shown.Calls {
		delete(b.patches, call)
	}
	p.shown.Calls = nil
}

func (p *patch) mark(call *client.Call, held bool) {
	p.radio.board.mu.Lock()
	defer p.radio.board.mu.Unlock()
	p.radio.board.pressed[call] = held
}

func (p *patch) show() {
	p.radio.board.mu.Lock()
	defer p.radio.board.mu.Unlock()
	p.shown.Source, p.shown.Unreached = p.source, nil
	for _, call := range p.shown.Calls {
		if state, ok := p.targets[call]; ok && (state == waiting || state == refused) {
			p.shown.Unreached = append(p.shown.Unreached, call)
		}
	}
}
