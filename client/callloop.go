package client

import (
	"cmp"
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/emiago/sipgo/sip"

	"muster/internal/keys/protect"
	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/floor"
	"muster/internal/mcptt/floor/participant"
	"muster/internal/mcptt/media"
	"muster/internal/mcptt/sipua"
)

// maxCalls is how many calls a client has open at once. An emergency is not held to it.
const maxCalls = 128

// ErrTooManyCalls is the error of a call past the client's limit.
var ErrTooManyCalls = fmt.Errorf("%d calls are open, which is the limit", maxCalls)

// Call is one call, placed or received. A method that makes no sense in the call's phase does nothing.
type Call struct {
	client *Client
	link   *link
	id     CallID
	// inbox has no buffer, so work is either done or known to be refused.
	inbox                      chan func()
	established, stopped, done chan struct{}
	published                  atomic.Pointer[CallState]

	// The rest belongs to the call's goroutine.
	state                            CallState
	news                             []Event
	dialog                           *sipua.Dialog
	invitation                       *sipua.Request
	cancel                           context.CancelFunc
	session                          sipua.URI
	roster                           *subscription
	hasRoster, authorised, rejoining bool
	// completeRoster says that the server also lists those who are not connected.
	completeRoster bool
	// criteriaRosters counts the rosters that have named the criteria.
	criteriaRosters int
	// alias is the one under which the user placed the call or was called.
	alias ID
	// required holds the users and aliases that the request marked.
	required    map[ID]bool
	ackDeadline time.Time
	local       media.Description
	remote      media.Description
	streams     *streams
	floor       *participant.Machine
	floorKey    *protect.FloorKey
	// makesKey says that the call's own key, if it is to have one, is made here.
	makesKey bool
	refusals int
	talk     talkspurt
	// expiring runs until the warning before the talk limit is due.
	expiring floor.Timer
}

// newCall opens a call's sockets and books its place. The caller must then start it.
func (c *Client) newCall(state CallState) (*Call, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.closed:
		return nil, ErrClosed
	case c.link == nil, c.status != nil && !state.Incoming: // an invitation can overtake the 200 of our PUBLISH
		return nil, ErrNotRegistered
	case len(c.calls) >= maxCalls && state.Kind != Emergency:
		return nil, ErrTooManyCalls
	}
	streams, err := openStreams(c.link.local.Addr(), c.config.Impair)
	if err != nil {
		return nil, err
	}
	if state.Kind.Urgency() > 0 {
		state.DeclaredBy = cmp.Or(state.DeclaredBy, state.Caller)
	}
	c.lastCall++
	call := &Call{
		client: c, link: c.link, id: c.lastCall, state: state, streams: streams, floorKey: c.keys.floor.Load(), talk: newTalkspurt(),
		inbox: make(chan func()), established: make(chan struct{}), stopped: make(chan struct{}), done: make(chan struct{}),
		floor: participant.New(participant.Config{SSRC: streams.ssrc}),
		local: media.Description{Audio: streams.speech.Addr, Floor: streams.floor.Addr},
	}
	call.published.Store(&state)
	c.calls[call.id] = call
	return call, nil
}

// do runs work on the call's goroutine, and returns once State shows it. It reports false once the call has ended.
func (c *Call) do(work func()) bool {
	done := make(chan struct{})
	select {
	case c.inbox <- func() { work(); c.publishUnlessEnded(); close(done) }:
		<-done
		return true
	case <-c.stopped:
		return false
	}
}

// start takes the call's first step, ahead of any other, and hands it to a goroutine of its own.
func (c *Call) start(begin func()) {
	begin()
	c.publishUnlessEnded()
	go c.run()
}

func (c *Call) run() {
	timer, keepAlive := time.NewTimer(0), time.NewTicker(keepAliveInterval)
	defer keepAlive.Stop()
	for c.state.Phase != PhaseEnded {
		c.publishUnlessEnded()
		if deadline := c.floorDeadline(); deadline.IsZero() {
			timer.Stop()
		} else {
			timer.Reset(time.Until(deadline))
		}
		select {
		case work := <-c.inbox:
			work()
		case <-timer.C:
			c.floorTimeout()
		case <-keepAlive.C:
			c.keepAlive()
		}
	}
	c.free()
}

// report queues an event, to go out once State shows it.
func (c *Call) report(ev Event) { c.news = append(c.news, ev) }

// publishUnlessEnded leaves the end to free, so that a call shows as ended only when it is silent and its sockets free.
func (c *Call) publishUnlessEnded() {
	if c.state.Phase != PhaseEnded {
		c.publish()
	}
}

func (c *Call) publish() {
	if len(c.news) == 0 {
		return
	}
	state := c.state
	c.published.Store(&state)
	for _, ev := range c.news {
		c.client.events.put(ev)
		if _, ok := ev.(CallEstablished); ok {
			close(c.established)
		}
	}
	c.news = nil
}

func (c *Call) end(ending Ending) {
	c.setFloor(Floor{State: FloorIdle})
	c.state.Phase, c.state.Ending = PhaseEnded, ending
}

func (c *Call) free() {
	close(c.stopped)
	if c.cancel != nil {
		c.cancel()
	}
	if c.roster != nil {
		time.AfterFunc(requestTimeout, c.roster.end) // the server's last notification is on its way
	}
	c.streams.close()
	c.client.config.Logger.Debug("call ended", "group", c.state.Group, "reason", c.state.Ending.Reason, "error", c.state.Ending.Err)
	c.report(CallEnded{Call: c, Ending: c.state.Ending})
	c.client.mu.Lock() // Close waits for the calls that it finds, and must not miss this one's last event
	defer c.client.mu.Unlock()
	delete(c.client.calls, c.id)
	c.publish()
	close(c.done)
}

// establish starts speech and floor control, once both descriptions are known.
func (c *Call) establish(established participant.Established) {
	c.state.Phase, c.state.Established = PhaseActive, time.Now()
	c.protectFloor()
	c.report(CallEstablished{Call: c, Group: c.state.Group})
	c.startFloor(established)
	c.publish() // before any speech is handed over
	c.listen()
}

func (c *Call) owner() sipua.Owner {
	return sipua.Owner{
		OnLost: c.lose,
		Offer: func() (offer body.Parts) {
			c.do(func() { offer = body.Parts{c.local.Reoffer().Part()} })
			return offer
		},
		OnRequest: func(req *sipua.Request) {
			if !c.do(func() { c.onRequest(req) }) {
				req.TooLate()
			}
		},
	}
}

func (c *Call) onRequest(req *sipua.Request) {
	switch req.Method {
	case sip.BYE:
		req.OK()
		if c.state.Phase == PhaseRinging {
			c.invitation.Refuse(&mcptt.Refusal{Status: sip.StatusRequestTerminated})
		}
		c.dialog.Close()
		c.end(Ending{Reason: EndReason(mcptt.ParseReleaseReason(req.Header("Reason")))})
	case sip.INVITE:
		c.reinvited(req)
	case sip.INFO:
		c.informed(req)
	default:
		req.Unsupported()
	}
}

func (c *Call) bye(reason mcptt.ReleaseReason) {
	c.client.sip.Owe(func(ctx context.Context) { c.dialog.Bye(ctx, reason) })
}

func (c *Call) lose(cause error) {
	c.do(func() {
		c.dialog.Close()
		if c.state.Phase == PhaseActive && !c.client.offline.Load() { // in case the server is there after all, and still has us in the call
			c.bye(mcptt.ReleasedExpired)
		}
		c.end(Ending{Reason: EndConnectionLost, Err: cause})
	})
}
