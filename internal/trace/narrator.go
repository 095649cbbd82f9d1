package trace

import "net/netip"

// Narrator explains messages one after another, and leaves out those that are repeated on a timer, which would push the
// story off the screen. The zero value is ready.
type Narrator struct {
	floor      map[netip.AddrPort]Meaning // by the socket of each call
	registered map[bool]Meaning           // by whether it was sent
}

// Explain returns the zero Meaning for a message that says nothing new.
func (n *Narrator) Explain(m Message, name Namer) Meaning {
	meaning := m.Explain(name)
	if meaning == (Meaning{}) {
		return meaning
	}
	if n.floor == nil {
		n.floor, n.registered = map[netip.AddrPort]Meaning{}, map[bool]Meaning{}
	}
	var before Meaning
	switch {
	case m.IsFloor():
		before, n.floor[m.local] = n.floor[m.local], meaning
	case readHead(m.data).method == "REGISTER":
		before, n.registered[m.Sent] = n.registered[m.Sent], meaning
	}
	if before == meaning {
		return Meaning{}
	}
	return meaning
}
