//go:build linux

package main

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"muster/internal/load"
)

// The first byte of a datagram for the reflector.
const (
	enrol  = 'E' // the sender is a listener, and is told so
	repeat = 'R' // every listener gets a copy, in the order in which they enrolled
)

// barePacket is as large as the load's speech with its RTP header.
const barePacket = 12 + load.FrameSize

// mmsghdr is that of sendmmsg(2).
type mmsghdr struct {
	unix.Msghdr
	sent uint32
}

// reflector is the least that a relay could be: for each of args[0] sockets, a loop round sendmmsg. It prints their addresses.
func reflector(args []string) error {
	groups, err := strconv.Atoi(args[0])
	if err != nil {
		return err
	}
	var addrs []string
	failed := make(chan error)
	for range groups {
		conn, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
		if err != nil {
			return err
		}
		addrs = append(addrs, conn.LocalAddr().String())
		go func() { failed <- reflectOn(conn) }()
	}
	fmt.Println(strings.Join(addrs, " "))
	return <-failed
}

func reflectOn(conn *net.UDPConn) error {
	raw, err := conn.SyscallConn()
	if err != nil {
		return err
	}
	packet := make([]byte, barePacket)
	payload := &unix.Iovec{Base: &packet[0]}
	payload.SetLen(len(packet))
	var messages []mmsghdr
	send := func(fd uintptr) {
		for rest := messages; len(rest) > 0; {
			n, _, errno := unix.Syscall6(unix.SYS_SENDMMSG, fd, uintptr(unsafe.Pointer(&rest[0])), uintptr(len(rest)), 0, 0, 0)
			if errno != 0 {
				n = 1
			}
			rest = rest[n:]
		}
	}
	for err == nil {
		var from netip.AddrPort
		switch _, from, err = conn.ReadFromUDPAddrPort(packet); {
		case err != nil:
		case packet[0] == enrol:
			to := &unix.RawSockaddrInet4{Family: unix.AF_INET, Addr: from.Addr().As4()}
			binary.BigEndian.PutUint16((*[2]byte)(unsafe.Pointer(&to.Port))[:], from.Port())
			messages = append(messages, mmsghdr{Msghdr: unix.Msghdr{Name: (*byte)(unsafe.Pointer(to)), Namelen: unix.SizeofSockaddrInet4, Iov: payload, Iovlen: 1}})
			_, err = conn.WriteToUDPAddrPort(packet[:1], from)
		default:
			err = raw.Control(send)
		}
	}
	return err
}

// bareFanOut is what the reflector did.
type bareFanOut struct {
	// first is the time for a packet to reach its group's first listener, and all to reach any.
	first, all     load.Histogram
	expected, lost int64
	wall, cpu      time.Duration
}

// bareRelay sends a packet each period to each of so many groups of listeners, through a reflector in its own process.
func (g *rig) bareRelay(ctx context.Context, groups, listeners int, period, length time.Duration) (*bareFanOut, error) {
	peer, addrs, err := g.startRole(ctx, "reflector", strconv.Itoa(groups))
	if err != nil {
		return nil, err
	}
	defer peer.stop()
	result, epoch := &bareFanOut{}, time.Now()
	var heard atomic.Int64
	var talkers []net.Conn
	var readers, senders sync.WaitGroup
	defer readers.Wait()
	for addr := range strings.FieldsSeq(addrs) {
		for i := range listeners {
			conn, err := enrolAt(addr)
			if err != nil {
				return nil, err
			}
			defer conn.Close()
			if i == 0 {
				talkers = append(talkers, conn)
			}
			readers.Go(func() {
				for packet := make([]byte, barePacket); ; heard.Add(1) {
					if _, err := conn.Read(packet); err != nil {
						return
					}
					took := time.Since(epoch) - time.Duration(binary.BigEndian.Uint64(packet[1:]))
					if result.all.Add(took); i == 0 {
						result.first.Add(took)
					}
				}
			})
		}
	}
	began, before, packets := time.Now(), peer.cpu(), int(length/period)
	for i, conn := range talkers {
		senders.Go(func() {
			packet := [barePacket]byte{repeat}
			for n := 0; n < packets && ctx.Err() == nil; n++ {
				time.Sleep(time.Until(began.Add(period*time.Duration(n) + period*time.Duration(i)/time.Duration(groups))))
				binary.BigEndian.PutUint64(packet[1:], uint64(time.Since(epoch)))
				_, _ = conn.Write(packet[:]) // it then counts as lost
			}
		})
	}
	senders.Wait()
	result.wall, result.expected = time.Since(began), int64(packets*groups*listeners)
	for giveUp := time.Now().Add(time.Second); heard.Load() < result.expected && time.Now().Before(giveUp); {
		time.Sleep(period)
	}
	result.cpu, result.lost = peer.cpu()-before, result.expected-heard.Load()
	return result, ctx.Err()
}

func enrolAt(addr string) (net.Conn, error) {
	conn, err := net.Dial("udp4", addr)
	if err != nil {
		return nil, err
	}
	_ = conn.SetReadDeadline(time.Now().Add(5 * time.Second))
	if _, err = conn.Write([]byte{enrol}); err == nil {
		_, err = conn.Read(make([]byte, 1))
	}
	if err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return conn, conn.SetReadDeadline(time.Time{})
}
