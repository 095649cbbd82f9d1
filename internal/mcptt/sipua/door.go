package sipua

import (
	"errors"
	"net/netip"
	"slices"
	"sync"
	"time"

	"muster/internal/mcptt"
)

const (
	// MaxConnectionsPerUser leaves each of a user's devices a second connection, while its first is found to be dead.
	MaxConnectionsPerUser = 32
	// maxSpared is how many connections of one expected host may stay without a user.
	maxSpared = 64
)

// The reasons for which Identify has no room.
var (
	ErrServerFull = errors.New("the limit of connections is reached")
	ErrUserFull   = errors.New("the user's limit of connections is reached")
)

// Room bounds the connections that an endpoint accepts. Each begins as a stranger, and strangers have room of their
// own, so that no number of them displaces a user.
type Room struct {
	Users, Strangers int
	// Patience is how long a connection may stay a stranger.
	Patience time.Duration
	// Expects says whether a host, such as a proxy or a partner, may hold a connection just to probe it.
	Expects func(netip.Addr) bool
}

// visit is the standing of an accepted connection. The door's mutex guards it.
type visit struct {
	// timeout is set for as long as it is a stranger.
	timeout *time.Timer
	user    mcptt.ID
	spared  bool
}

// door counts accepted connections.
type door struct {
	mu sync.Mutex
	// strangers holds each host's, oldest first.
	strangers           map[netip.Addr][]*stream
	byUser              map[mcptt.ID]int
	spared              map[netip.Addr]int
	waiting, identified int
	warned              time.Time
}

func newDoor() *door {
	return &door{strangers: map[netip.Addr][]*stream{}, byUser: map[mcptt.ID]int{}, spared: map[netip.Addr]int{}}
}

// enter takes a connection as a stranger. Room is made at the cost of the host that has the most, since turning
// newcomers away would let idle strangers lock everybody out.
func (e *Endpoint) enter(conn *stream) {
	if e.options.Room == nil {
		return
	}
	d, room, host := e.door, e.options.Room(), conn.remote.Addr()
	d.mu.Lock()
	var evicted []*stream
	for d.waiting >= room.Strangers {
		if oldest := d.mostCrowded()[0]; d.dismiss(oldest, room) {
			evicted = append(evicted, oldest)
		}
	}
	d.strangers[host], d.waiting = append(d.strangers[host], conn), d.waiting+1
	conn.timeout = time.AfterFunc(room.Patience, func() { e.timeOut(conn) })
	warn := len(evicted) > 0 && time.Since(d.warned) > time.Minute
	if warn {
		d.warned = time.Now()
	}
	d.mu.Unlock()
	if warn {
		e.options.Logger.Warn("closing connections that have not signed in", "limit", "limits.unidentified_connections", "host", evicted[0].remote.Addr())
	}
	for _, stranger := range evicted {
		_ = stranger.Close()
	}
}

func (e *Endpoint) timeOut(conn *stream) {
	d, room := e.door, e.options.Room()
	d.mu.Lock()
	late := conn.timeout != nil && d.dismiss(conn, room)
	d.mu.Unlock()
	if late {
		e.options.Logger.Debug("closing a connection that has not signed in", "limit", "limits.sign_in_timeout", "from", conn.remote)
		_ = conn.Close()
	}
}

// Identify keeps the connection of a request whose sender has proved to be user. After an error it stays a stranger.
func (r *Request) Identify(user mcptt.ID) error {
	e, d := r.endpoint, r.endpoint.door
	conn := e.stream(r.Peer.Addr)
	if conn == nil || !r.Peer.Transport.Connected() || e.options.Room == nil {
		return nil
	}
	room := e.options.Room()
	d.mu.Lock()
	defer d.mu.Unlock()
	switch {
	case conn.timeout == nil, r.Trusted && !d.dismissible(conn, room):
		return nil
	case d.identified >= room.Users:
		return ErrServerFull
	case d.byUser[user] >= MaxConnectionsPerUser:
		return ErrUserFull
	}
	d.forget(conn)
	conn.user = user
	d.byUser[user]++
	d.identified++
	return nil
}

func (d *door) mostCrowded() (most []*stream) {
	for _, conns := range d.strangers {
		if len(conns) > len(most) {
			most = conns
		}
	}
	return most
}

func (d *door) dismissible(conn *stream, room Room) bool {
	return !room.Expects(conn.remote.Addr()) || d.spared[conn.remote.Addr()] >= maxSpared
}

// dismiss ends a stranger's time, and reports whether it must be closed.
func (d *door) dismiss(conn *stream, room Room) bool {
	d.forget(conn)
	if conn.spared = !d.dismissible(conn, room); conn.spared {
		d.spared[conn.remote.Addr()]++
	}
	return !conn.spared
}

// leave learns that a connection has closed.
func (d *door) leave(conn *stream) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.forget(conn)
}

// forget takes a connection out of whichever count has it.
func (d *door) forget(conn *stream) {
	switch host := conn.remote.Addr(); {
	case conn.timeout != nil:
		conn.timeout.Stop()
		d.waiting--
		if d.strangers[host] = slices.DeleteFunc(d.strangers[host], func(c *stream) bool { return c == conn }); len(d.strangers[host]) == 0 {
			delete(d.strangers, host)
		}
	case conn.spared:
		d.spared[host]--
	case conn.user != "":
		d.byUser[conn.user]--
		d.identified--
	}
	conn.visit = visit{}
}
