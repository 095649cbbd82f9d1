package main

import (
	"sync"
	"time"

	"muster/client"
)

// transmission is another user's turn to talk.
type transmission struct {
	talker, alias client.ID
	began         time.Time
	packets       int
}

// packetCounts counts each call's speech. It is safe for concurrent use.
type packetCounts struct {
	mu     sync.Mutex
	byCall map[*client.Call]int
}

func (p *packetCounts) count(call *client.Call, _ client.Packet) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.byCall[call]++
}

func (p *packetCounts) take(call *client.Call) int {
	p.mu.Lock()
	defer p.mu.Unlock()
	defer delete(p.byCall, call)
	return p.byCall[call]
}

// hear follows who talks. A named talker counts even while this radio waits in the queue.
func (t *terminal) hear(call *client.Call, floor client.Floor) {
	talking := floor.Talker != "" || floor.State == client.FloorReceiving
	current, wasTalking := t.hearing[call]
	if wasTalking && talking && (current.talker == "" || current.talker == floor.Talker) {
		t.hearing[call] = transmission{talker: floor.Talker, alias: floor.TalkerAlias, began: current.began} // speech may arrive before its talker's name
		return
	}
	if wasTalking {
		delete(t.hearing, call)
		current.packets = t.packets.take(call)
		t.out.speech(call, current)
	}
	if talking {
		t.hearing[call] = transmission{talker: floor.Talker, alias: floor.TalkerAlias, began: time.Now()}
	}
}
