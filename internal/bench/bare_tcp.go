//go:build linux

package main

import (
	"context"
	"fmt"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"muster/internal/load"
)

// bareMessage is about the size of a SIP message with its bodies. Its first byte says what it is.
type bareMessage [1500]byte

const (
	echo   = 'E' // comes back
	call   = 'C' // has every other connection sent invite, and comes back once all have accepted
	invite = 'I'
	accept = 'A' // is answered with ack
	ack    = 'K'
)

// hub is the least that a SIP server could be: it moves as many messages over TCP, and reads one byte of each. It prints
// its address.
func hub([]string) error {
	listener, err := net.Listen("tcp4", "127.0.0.1:0")
	if err != nil {
		return err
	}
	fmt.Println(listener.Addr())
	var mu sync.Mutex
	var conns []net.Conn
	var caller atomic.Pointer[net.Conn]
	var awaited atomic.Int64
	for {
		conn, err := listener.Accept()
		if err != nil {
			return err
		}
		mu.Lock()
		conns = append(conns, conn)
		mu.Unlock()
		go readMessages(conn, func(kind byte) {
			switch kind {
			case echo:
				sendMessage(conn, echo)
			case call:
				mu.Lock()
				defer mu.Unlock()
				caller.Store(&conn)
				awaited.Store(int64(len(conns) - 1))
				for _, other := range conns {
					if other != conn {
						sendMessage(other, invite)
					}
				}
			case accept:
				if sendMessage(conn, ack); awaited.Add(-1) == 0 {
					sendMessage(*caller.Load(), call)
				}
			}
		})
	}
}

func readMessages(conn net.Conn, handle func(kind byte)) {
	for m := new(bareMessage); ; handle(m[0]) {
		if _, err := io.ReadFull(conn, m[:]); err != nil {
			return
		}
	}
}

var bareMessages = map[byte]*bareMessage{echo: {echo}, call: {call}, invite: {invite}, accept: {accept}, ack: {ack}}

// sendMessage leaves a failure to show as a missing answer.
func sendMessage(conn net.Conn, kind byte) { _, _ = conn.Write(bareMessages[kind][:]) }

// spoke is a connection with the hub.
type spoke struct {
	net.Conn
	back chan struct{}
}

func (s spoke) ask(ctx context.Context, kind byte) error {
	sendMessage(s, kind)
	select {
	case <-s.back:
		return nil
	case <-ctx.Done():
		return fmt.Errorf("the bare server does not answer: %w", ctx.Err())
	}
}

// withHub connects so many times with a hub in its own process, and returns the times that work has added.
func (g *rig) withHub(ctx context.Context, connections int, work func(context.Context, []spoke, *load.Histogram) error) (load.Times, error) {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
	defer cancel()
	peer, addr, err := g.startRole(ctx, "hub")
	if err != nil {
		return load.Times{}, err
	}
	defer peer.stop()
	spokes := make([]spoke, connections)
	for i := range spokes {
		conn, err := net.Dial("tcp4", addr)
		if err != nil {
			return load.Times{}, err
		}
		defer conn.Close()
		spokes[i] = spoke{conn, make(chan struct{}, 1)}
		go readMessages(conn, func(kind byte) {
			switch kind {
			case invite:
				sendMessage(conn, accept)
			case echo, call:
				spokes[i].back <- struct{}{}
			}
		})
		if err := spokes[i].ask(ctx, echo); err != nil {
			return load.Times{}, err
		}
	}
	var times load.Histogram
	err = work(ctx, spokes, &times)
	return times.Times(), err
}

// bareSetUp times three messages with each invitee.
func (g *rig) bareSetUp(ctx context.Context, invitees int) (load.Times, error) {
	return g.withHub(ctx, invitees+1, func(ctx context.Context, spokes []spoke, times *load.Histogram) error {
		for range 11 {
			time.Sleep(50 * time.Millisecond)
			began := time.Now()
			if err := spokes[0].ask(ctx, call); err != nil {
				return err
			}
			times.Add(time.Since(began))
		}
		return nil
	})
}

// bareReports times one round trip on each connection, spread over a period, from when it was due.
func (g *rig) bareReports(ctx context.Context, connections int, period time.Duration) (load.Times, error) {
	return g.withHub(ctx, connections, func(ctx context.Context, spokes []spoke, times *load.Histogram) error {
		var asking sync.WaitGroup
		began := time.Now().Add(100 * time.Millisecond) // once all are waiting
		for i, s := range spokes {
			asking.Go(func() {
				due := began.Add(period * time.Duration(i) / time.Duration(connections))
				if time.Sleep(time.Until(due)); s.ask(ctx, echo) == nil {
					times.Add(time.Since(due))
				}
			})
		}
		asking.Wait()
		return ctx.Err()
	})
}
