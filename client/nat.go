package client

import "time"

// flowKeepAlive is half of 30 s, after which many NATs forget a mapping for UDP.
const flowKeepAlive = 15 * time.Second

// announce repeats a call's first keep-alives. Behind NAT the server can send nothing until one has reached it.
func (c *Call) announce() {
	c.keepAlive()
	for _, after := range []time.Duration{50 * time.Millisecond, 200 * time.Millisecond, 600 * time.Millisecond, 2 * time.Second} {
		time.AfterFunc(after, func() { c.do(c.keepAlive) })
	}
}
