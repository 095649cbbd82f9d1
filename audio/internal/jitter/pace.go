package jitter

const (
	paceWindow = 75      // packets: a second and a half
	paceSettle = 25      // packets before the window says anything about the network
	rushWindow = 60 * ms // speech kept from press to grant arrives within this of the start
)

// pace follows the transit times of a burst's recent packets: arrival less timestamp, which
// holds an unknown but constant offset (RFC 3550 §6.4.1).
type pace struct {
	transits [paceWindow]int64
	count    int
	began    int64
	expected int64 // the jitter to assume until settled
}

func (p *pace) restart(now, expected int64) { p.count, p.began, p.expected = 0, now, expected }

func (p *pace) note(now, transit int64) {
	if p.count > 0 && now-p.began <= rushWindow && transit < p.transits[(p.count-1)%paceWindow]-minMargin {
		p.count = 0 // the packets before this one waited at the sender, not on the network
	}
	p.transits[p.count%paceWindow] = transit
	p.count++
}

func (p *pace) settled() bool { return p.count >= paceSettle }

func (p *pace) bounds() (fastest, slowest int64) {
	fastest, slowest = p.transits[0], p.transits[0]
	for _, t := range p.transits[:min(p.count, paceWindow)] {
		fastest, slowest = min(fastest, t), max(slowest, t)
	}
	return fastest, min(slowest, fastest+maxJitter)
}

// spread is the jitter in the window.
func (p *pace) spread() int64 {
	fastest, slowest := p.bounds()
	return slowest - fastest
}

// transit is the longest transit to plan for.
func (p *pace) transit() int64 {
	fastest, slowest := p.bounds()
	if !p.settled() {
		return max(slowest, fastest+p.expected)
	}
	return slowest
}
