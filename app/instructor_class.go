package app

import (
	"cmp"
	"net/netip"
	"slices"

	"muster/internal/drill"
	"muster/internal/view"
	"muster/internal/webradio"
)

const defaultSeats = 6

// classroom is what the trainer has opened to the network.
type classroom struct {
	class *drill.Classroom
	// phones is nil until the page is served. switched counts the times that the trainer has turned it on or off.
	phones   *webradio.Server
	switched int
	// serving alone touches served and lending, as a server waits for its phones to sign off.
	serving chores
	served  *webradio.Server
	lending *drill.Town
}

func (d *desk) listAddresses() {
	in := &d.instructor
	in.Class.Count, in.MaxSeats = cmp.Or(in.Class.Count, defaultSeats), drill.MaxSeats
	if in.Phones.On || in.Class.On {
		return
	}
	addresses, err := webradio.Addresses()
	if err != nil {
		d.hindered("The network addresses cannot be listed", err)
		return
	}
	in.Addresses = nil
	for _, a := range addresses {
		in.Addresses = append(in.Addresses, view.Address{IP: a.IP.String(), Text: a.String()})
	}
	if len(addresses) > 0 && !slices.ContainsFunc(in.Addresses, func(a view.Address) bool { return a.IP == in.Address }) {
		in.Address = in.Addresses[0].IP
	}
}

func (d *desk) setAddress(ip string) {
	if in := &d.instructor; !in.Phones.On && !in.Class.On {
		in.Address = ip
	}
}

func (d *desk) setSeats(seats int) {
	if in := &d.instructor; !in.Class.On {
		in.Class.Count = min(max(seats, 1), drill.MaxSeats)
	}
}

func (d *desk) setClass(on bool) {
	in := &d.instructor
	if on == in.Class.On || !d.setup.heading().training() {
		return
	}
	in.class = nil
	if on {
		ip, err := netip.ParseAddr(in.Address)
		if err == nil {
			in.class, err = drill.NewClassroom(netip.AddrPortFrom(ip, 0), in.Class.Count)
		}
		if d.hindered("The class is not opened", err) {
			return
		}
	}
	in.Class = view.Class{On: on, Count: in.Class.Count}
	d.freshTown(nil)
}

// seatClass shows how trainees sign in to a town that has just started, and lends its units to the phones.
func (d *desk) seatClass(town *drill.Town) {
	in := &d.instructor
	in.Class.Seats = nil
	for _, seat := range town.Seats() {
		in.Class.Server, in.Class.Seats = seat.Server, append(in.Class.Seats, view.Seat{ID: string(seat.ID), Password: seat.Password})
	}
	in.lend(town)
}

// lend returns a channel that closes once no phone has a unit of any other town. town may be nil.
func (c *classroom) lend(town *drill.Town) <-chan struct{} {
	done := make(chan struct{})
	c.serving.add(func() {
		defer close(done)
		if c.lending = town; c.served != nil {
			c.served.SetUnits(c.units())
		}
	})
	return done
}

func (c *classroom) units() webradio.Units {
	if c.lending == nil {
		return nil
	}
	return webradio.FromTown(c.lending)
}

func (d *desk) setPhones(on bool) {
	in := &d.instructor
	if on == in.Phones.On || on && (d.town == nil || !d.setup.onDuty || !d.setup.heading().training()) {
		return
	}
	in.switched++
	in.Phones, in.phones = view.Phones{On: on}, nil
	if !on {
		in.serving.add(func() {
			if in.served != nil {
				in.served.Close()
				in.served = nil
			}
		})
		return
	}
	asked, address, ground := in.switched, in.Address, d.town.Map()
	in.serving.add(func() {
		ip, err := netip.ParseAddr(address)
		if err == nil {
			in.served, err = webradio.Start(webradio.Config{Address: ip, Units: in.units(), Map: ground})
		}
		served := in.served
		d.inbox.keep(func() {
			switch {
			case asked != in.switched:
			case d.hindered("The phones' page is not served", err):
				in.Phones.On = false
			default:
				in.phones, in.Phones = served, view.Phones{On: true, URL: served.URL(), Code: served.QR(), Warning: webradio.Warning}
			}
		})
	})
}

func (d *desk) followPhones() {
	in := &d.instructor
	if in.phones == nil {
		return
	}
	in.Phones.Taken = nil
	for _, p := range in.phones.Phones() {
		text := p.Name
		if p.Trainee != "" {
			text += " (" + p.Trainee + ")"
		}
		if !p.Connected {
			text += ", not connected"
		}
		in.Phones.Taken = append(in.Phones.Taken, text)
	}
}

func (d *desk) closeClassroom() {
	in := &d.instructor
	d.setPhones(false)
	in.class, in.Class = nil, view.Class{Count: in.Class.Count}
}
