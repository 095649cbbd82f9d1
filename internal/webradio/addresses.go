package webradio

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
	"slices"
)

// Address is one at which phones can be served.
type Address struct {
	IP netip.Addr
	// Interface is the system's name for its network.
	Interface string
}

// String words it for a list to choose from.
func (a Address) String() string {
	if a.IP.IsLoopback() {
		return fmt.Sprintf("%s (this computer only)", a.IP)
	}
	return fmt.Sprintf("%s (%s)", a.IP, a.Interface)
}

// Addresses lists this machine's, the likeliest to be a classroom's first and loopback last. It opens none.
func Addresses() ([]Address, error) {
	interfaces, err := net.Interfaces()
	if err != nil {
		return nil, fmt.Errorf("list the network interfaces: %w", err)
	}
	var found []Address
	for _, network := range interfaces {
		assigned, err := network.Addrs()
		if err != nil || network.Flags&net.FlagRunning == 0 {
			continue
		}
		for _, a := range assigned {
			if prefix, err := netip.ParsePrefix(a.String()); err == nil {
				found = append(found, Address{IP: prefix.Addr(), Interface: network.Name})
			}
		}
	}
	return usable(found), nil
}

func usable(found []Address) []Address {
	// Browsers take no link-local IPv6 address, and one loopback address is enough.
	found = slices.DeleteFunc(found, func(a Address) bool { return a.IP.Is6() && !a.IP.IsGlobalUnicast() })
	slices.SortStableFunc(found, func(a, b Address) int { return cmp.Compare(remoteness(a.IP), remoteness(b.IP)) })
	return found
}

func remoteness(ip netip.Addr) int {
	switch {
	case ip.IsLoopback():
		return 3
	case ip.Is6():
		return 2
	case !ip.IsPrivate():
		return 1
	default:
		return 0
	}
}
