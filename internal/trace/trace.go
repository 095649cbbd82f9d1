// Package trace keeps a client's recent SIP and floor control messages, sorted by call, to be shown as a ladder or
// saved as a capture. Secrets are masked in all that it gives out. Speech is not kept.
package trace

import (
	"net/netip"
	"slices"
	"sync"
	"time"

	"muster/client"
	"muster/internal/mcptt"
	"muster/internal/mcptt/floor"
)

const (
	maxCalls = 100
	// maxBytes bounds the whole trace, and maxThreadBytes one thread. Each message counts as at least leastBytes.
	maxBytes, maxThreadBytes, leastBytes = 16 << 20, 2 << 20, 1 << 10
	// opening is how many of a long thread's first messages are kept, as they say how it was set up.
	opening = 20
)

// ThreadID numbers threads in the order in which they began.
type ThreadID int

// The threads that are no call.
const (
	SignIn ThreadID = iota + 1
	Messages
	Subscriptions
	firstCall
)

// Thread is the messages of one call, or one sort of those outside any.
type Thread struct {
	ID    ThreadID
	Began time.Time
	// Call is nil for a thread that is no call.
	Call *Call
	// Count is how many messages it has had, and Dropped how many of those are no longer kept.
	Count, Dropped int
}

type thread struct {
	Thread
	messages []Message
	bytes    int
	// keys are the Call-IDs, session identities and floor ports that lead to it.
	keys []string
}

// Trace is safe for concurrent use.
type Trace struct {
	mu      sync.Mutex
	threads []*thread
	last    ThreadID
	seen    int
	byKey   map[string]*thread
	streams map[flow]*stream
}

type flow struct {
	local, remote netip.AddrPort
	sent          bool
}

// New returns an empty trace.
func New() *Trace {
	t := &Trace{last: firstCall - 1, byKey: map[string]*thread{}, streams: map[flow]*stream{}}
	for id := SignIn; id < firstCall; id++ {
		t.threads = append(t.threads, &thread{Thread: Thread{ID: id}})
	}
	return t
}

// See is for [client.Config.OnTraffic].
func (t *Trace) See(traffic client.Traffic) {
	t.mu.Lock()
	defer t.mu.Unlock()
	m := Message{At: time.Now(), Sent: traffic.Sent, channel: traffic.Channel, local: traffic.Local, remote: traffic.Remote}
	switch traffic.Channel {
	case mcptt.SIPOverTCP:
		for _, m.data = range t.stream(flow{m.local, m.remote, m.Sent}, m.At).add(traffic.Data) {
			t.addSIP(m)
		}
	case mcptt.SIPOverUDP:
		m.data = slices.Clone(traffic.Data)
		t.addSIP(m)
	case mcptt.FloorControl:
		messages, err := floor.Parse(traffic.Data)
		if th := t.byKey[portKey(m.local.Port())]; th != nil && (err != nil || len(messages) > 0) { // no keep-alives
			m.data = slices.Clone(traffic.Data)
			t.add(th, m)
		}
	}
}

func (t *Trace) addSIP(m Message) {
	h := readHead(m.data)
	if h.start == "" || h.method == "OPTIONS" { // those come every second, and say only that the server is there
		return
	}
	th := t.byKey[h.callID]
	switch {
	case th != nil:
	case h.method == "INVITE":
		t.last++
		th = &thread{Thread: Thread{ID: t.last, Call: readCall(h, m.Sent)}}
		t.threads = append(t.threads, th)
		t.lead(h.callID, th)
	case h.method == "SUBSCRIBE" && t.byKey[h.target()] != nil && h.get("Event", "o") == "conference":
		th = t.byKey[h.target()]
		t.lead(h.callID, th)
	case h.method == "REGISTER", h.method == "PUBLISH":
		th = t.threads[SignIn-1]
	case h.method == "MESSAGE":
		th = t.threads[Messages-1]
	default:
		th = t.threads[Subscriptions-1]
	}
	if h.method == "INVITE" && m.Sent {
		t.lead(h.floorPort(), th)
	} else if h.method == "INVITE" {
		t.lead(h.contact(), th)
	}
	t.add(th, m)
}

func (t *Trace) lead(key string, th *thread) {
	if key != "" && t.byKey[key] != th {
		t.byKey[key], th.keys = th, append(th.keys, key)
	}
}

func (t *Trace) add(th *thread, m Message) {
	if th.Count++; th.Count == 1 {
		th.Began = m.At
	}
	t.seen++
	m.Number, m.order = th.Count, t.seen
	th.messages, th.bytes = append(th.messages, m), th.bytes+m.size()
	for th.bytes > maxThreadBytes && len(th.messages) > 1 {
		i := min(opening, len(th.messages)-2)
		if th.Call == nil {
			i = 0
		}
		th.bytes, th.Dropped = th.bytes-th.messages[i].size(), th.Dropped+1
		th.messages = slices.Delete(th.messages, i, i+1)
	}
	total := 0
	for _, kept := range t.threads {
		total += kept.bytes
	}
	for oldest := int(firstCall - 1); len(t.threads) > oldest+1 && (total > maxBytes || len(t.threads) > oldest+maxCalls); {
		total -= t.threads[oldest].bytes
		t.forget(oldest)
	}
}

func (t *Trace) forget(i int) {
	for _, key := range t.threads[i].keys {
		if t.byKey[key] == t.threads[i] {
			delete(t.byKey, key)
		}
	}
	t.threads = slices.Delete(t.threads, i, i+1)
}

// Threads returns those that have messages: the calls, newest first, and then the others.
func (t *Trace) Threads() []Thread {
	t.mu.Lock()
	defer t.mu.Unlock()
	var all []Thread
	for _, th := range slices.Backward(t.threads) {
		if th.Count > 0 {
			all = append(all, th.Thread)
		}
	}
	return all
}

// Messages returns those of some threads, or of all if none is named, oldest first.
func (t *Trace) Messages(threads ...ThreadID) []Message {
	t.mu.Lock()
	defer t.mu.Unlock()
	var all []Message
	for _, th := range t.threads {
		if len(threads) == 0 || slices.Contains(threads, th.ID) {
			all = append(all, th.messages...)
		}
	}
	slices.SortStableFunc(all, func(a, b Message) int { return a.At.Compare(b.At) })
	return all
}

// Since returns the messages that have come after a mark, oldest first, and the next mark. The first is zero.
func (t *Trace) Since(mark int) (news []Message, next int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, th := range t.threads {
		first, _ := slices.BinarySearchFunc(th.messages, mark+1, func(m Message, order int) int { return m.order - order })
		news = append(news, th.messages[first:]...)
	}
	slices.SortFunc(news, func(a, b Message) int { return a.order - b.order })
	return news, t.seen
}
