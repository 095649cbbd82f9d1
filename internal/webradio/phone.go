package webradio

import (
	"bytes"
	"context"
	"encoding/json"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pion/rtp"

	"muster/client"
)

// A page answers every view that it is sent. Silence is counted in beats, not by the clock, so that a stall of this
// machine is not taken for a lost phone.
const (
	beat            = 250 * time.Millisecond
	beatsToLetGo    = 8
	beatsToGiveBack = 120
)

// speechQueue is how many received packets may wait. Past it they are dropped.
const speechQueue = 128

// phone is a borrowed unit's client, and the page that works it. It outlives a link, so that calls and an emergency
// survive a reload or a gap in coverage.
type phone struct {
	key     string
	unit    Unit
	client  *client.Client
	logger  *slog.Logger
	summary atomic.Pointer[Phone]

	ctx  context.Context
	stop context.CancelFunc
	// gone is closed once the unit has been given back.
	gone chan struct{}
	// inbox has no buffer, so work is either done or known to be refused.
	inbox      chan func()
	speech     chan heard
	wrongCodec chan struct{}
	helpers    sync.WaitGroup

	// The rest belongs to the phone's goroutine.
	trainee    string
	link       *link
	up         uplink
	down       downlink
	answered   bool // the page has been heard on this link
	silence    int  // beats since it last was
	registered bool
	cancelling bool
	talk
	notice notice
	shown  []byte
}

type heard struct {
	call   *client.Call
	packet client.Packet
}

func newPhone(key string, unit Unit, config client.Config, logger *slog.Logger) (*phone, error) {
	p := &phone{
		key: key, unit: unit, logger: logger.With("phone", unit.Name), gone: make(chan struct{}),
		inbox: make(chan func()), speech: make(chan heard, speechQueue), wrongCodec: make(chan struct{}, 1),
	}
	var err error
	if p.client, err = client.New(p.listenIn(config)); err != nil {
		return nil, err
	}
	if unit.Position != nil {
		_ = p.client.SetPosition(*unit.Position) // the page then shows none
	}
	p.ctx, p.stop = context.WithCancel(context.Background())
	return p, nil
}

// listenIn adds the phone's needs to a lender's settings, whose own callbacks still run.
func (p *phone) listenIn(lent client.Config) client.Config {
	config := lent
	config.Observe, config.AnswerMode, config.Codecs = true, client.Automatic, []client.Codec{client.Opus}
	config.OnSpeech = func(call *client.Call, packet client.Packet) {
		if lent.OnSpeech != nil {
			lent.OnSpeech(call, packet)
		}
		packet.Payload = slices.Clone(packet.Payload)
		offer(p.speech, heard{call, packet})
	}
	config.OnTraffic = func(t client.Traffic) {
		if lent.OnTraffic != nil {
			lent.OnTraffic(t)
		}
		if t.Sent && bytes.HasPrefix(t.Data, []byte("SIP/2.0 488 ")) { // no event tells of a call in another codec
			offer(p.wrongCodec, struct{}{})
		}
	}
	return config
}

func offer[T any](queue chan<- T, item T) {
	select {
	case queue <- item:
	default:
	}
}

// do runs work on the phone's goroutine. It reports false once the phone has stopped.
func (p *phone) do(work func()) bool {
	select {
	case p.inbox <- work:
		return true
	case <-p.ctx.Done():
		return false
	}
}

// run returns once the phone has been stopped or given up, and has signed off.
func (p *phone) run(grace int) {
	p.logger.Info("a phone has taken a unit")
	p.helpers.Go(p.takeAlias)
	p.helpers.Go(func() {
		for ev := range p.client.Events(p.ctx) {
			p.do(func() { p.onEvent(ev); p.publish() })
		}
	})
	beats := time.NewTicker(beat)
	defer beats.Stop()
	for p.ctx.Err() == nil && (p.silence < grace || p.summary.Load().Emergency) { // a town lends no unit that is in emergency
		select {
		case work := <-p.inbox:
			work()
		case h := <-p.speech:
			p.play(h)
		case <-p.wrongCodec:
			p.say("You missed a call: it is not in Opus, the only codec that a phone can carry.")
		case <-p.tail:
			p.letGo()
			p.publish()
		case <-beats.C:
			if p.silence++; p.silence == beatsToLetGo {
				p.cutOff("The connection was lost, so you are no longer heard.")
			}
			p.shown = nil // the view is the heartbeat
			p.publish()
		case <-p.ctx.Done():
		}
	}
	p.stop()
	p.letGo()
	p.link.close()
	_ = p.client.Close()
	p.helpers.Wait()
	p.logger.Info("a phone has given its unit back")
}

func (p *phone) takeAlias() {
	if p.unit.Alias == "" || p.client.WaitRegistered(p.ctx) != nil {
		return
	}
	if err := p.client.ActivateAlias(p.ctx, p.unit.Alias); err != nil {
		p.do(func() { p.say("The unit's role could not be taken on: " + err.Error() + ".") })
	}
}

// attach gives a running phone a new link.
func (p *phone) attach(l *link, trainee string) bool {
	done := make(chan struct{})
	if !p.do(func() { p.use(l, trainee); close(done) }) {
		return false
	}
	<-done
	return true
}

func (p *phone) use(l *link, trainee string) {
	if old := p.link; old != nil {
		p.letGo()
		p.helpers.Go(old.close)
	}
	p.link, p.trainee, p.up, p.down, p.answered, p.silence, p.refused = l, trainee, uplink{}, downlink{}, false, 0, 0
	whileCurrent := func(work func()) {
		p.do(func() {
			if p.link == l {
				work()
			}
		})
	}
	l.listen(
		func(data []byte, at time.Time) { whileCurrent(func() { p.onMessage(data, at) }) },
		func(packet *rtp.Packet, at time.Time) { whileCurrent(func() { p.onMicrophone(packet, at) }) },
		func() { whileCurrent(func() { p.answered = false; p.letGo(); p.publish() }) },
	)
}

// publish tells the page and the trainer what has changed.
func (p *phone) publish() {
	p.choose()
	v := p.view()
	p.summary.Store(&Phone{
		Unit: p.unit.ID, Name: p.unit.Name, Trainee: p.trainee, Connected: p.answered && p.silence < beatsToLetGo,
		InCall: v.Call != nil, Talking: v.Call != nil && v.Call.Floor == client.FloorTalking, Emergency: v.Emergency != calm,
	})
	if data, err := json.Marshal(v); err == nil && !bytes.Equal(data, p.shown) {
		p.shown = data
		p.link.show(data)
	}
}
