package app

import "sync"

// chores does slow work in order, on a goroutine that lives while there is some.
type chores struct {
	mu      sync.Mutex
	waiting []func()
	working sync.WaitGroup
}

func (c *chores) add(chore func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.waiting = append(c.waiting, chore); len(c.waiting) > 1 {
		return
	}
	c.working.Go(func() {
		for chore != nil {
			chore()
			c.mu.Lock()
			if c.waiting, chore = c.waiting[1:], nil; len(c.waiting) > 0 {
				chore = c.waiting[0]
			}
			c.mu.Unlock()
		}
	})
}
