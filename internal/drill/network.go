package drill

import (
	"fmt"
	"math/rand/v2"
	"sync"
	"time"
)

// MaxDelay is the longest delay that [Town.SetNetwork] takes.
const MaxDelay = 2 * time.Second

// network is the air between the units and the server.
type network struct {
	mu     sync.Mutex
	loss   float64
	delay  time.Duration
	random *rand.Rand
}

func newNetwork(seed uint64) *network { return &network{random: rand.New(rand.NewPCG(seed, 0))} }

func (n *network) impair() (delay time.Duration, lost bool) {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.delay, n.loss > 0 && n.random.Float64() < n.loss
}

// SetNetwork loses a share, from 0 to 1, of the speech and floor control packets to and from every unit, lent ones
// included, and delays the rest each way. SIP and the desk's own link are left alone.
func (t *Town) SetNetwork(loss float64, delay time.Duration) error {
	if inRange := loss >= 0 && loss <= 1 && delay >= 0 && delay <= MaxDelay; !inRange {
		return fmt.Errorf("loss is from 0 to 100%% and delay from 0 to %v, not %g%% and %v", MaxDelay, 100*loss, delay)
	}
	t.network.mu.Lock()
	t.network.loss, t.network.delay = loss, delay
	t.network.mu.Unlock()
	return nil
}

// Network returns what SetNetwork last set.
func (t *Town) Network() (loss float64, delay time.Duration) {
	t.network.mu.Lock()
	defer t.network.mu.Unlock()
	return t.network.loss, t.network.delay
}
