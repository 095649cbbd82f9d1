package drill

import (
	"crypto/rand"
	"fmt"
	"net/netip"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"muster/client"
	"muster/internal/server/config"
	"muster/internal/server/login"
)

// MaxSeats is the size of the largest class.
const MaxSeats = 50

// Classroom opens the training server to a local network. Give the same one to each town in turn, and the trainees'
// consoles come back by themselves: it keeps its port and its passwords.
type Classroom struct {
	passwords []string // of the seats
	// secret is the password of the desk, of every unit and between the two servers. No trainee is told it.
	secret string

	mu      sync.Mutex
	address netip.AddrPort
}

// Seat is how a trainee's console signs in, over TCP, as a dispatcher.
type Seat struct {
	Name, Server string
	ID           client.ID
	Password     string
}

// NewClassroom makes the passwords for a class. address is this machine's on a private network, or loopback; port 0
// takes a free one. Nothing listens until a town starts.
func NewClassroom(address netip.AddrPort, seats int) (*Classroom, error) {
	host := address.Addr().Unmap()
	if local := host.IsPrivate() || host.IsLoopback() || host.Is4() && host.IsLinkLocalUnicast(); !local {
		return nil, fmt.Errorf("%v is not an address on a local network, such as 192.168.1.20", host)
	}
	if seats < 1 || seats > MaxSeats {
		return nil, fmt.Errorf("a class has 1 to %d seats, not %d", MaxSeats, seats)
	}
	c := &Classroom{address: netip.AddrPortFrom(host, address.Port()), secret: rand.Text()}
	for range seats {
		letters := strings.ToLower(rand.Text()) // 60 bits of it, in groups that can be read out
		c.passwords = append(c.passwords, letters[:4]+"-"+letters[4:8]+"-"+letters[8:12])
	}
	return c, nil
}

// open gives a plan its seats, and has both its servers ask everyone for a password. The hashes go into folder.
func (c *Classroom) open(p *plan, folder string) (seats []Seat, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	passwords := map[client.ID]string{}
	p.town.Users = slices.Clone(p.town.Users)
	for i, password := range c.passwords {
		seat := Seat{Name: fmt.Sprintf("Trainee desk %d", i+1), ID: client.ID(fmt.Sprintf("sip:desk.%d@%s", i+1, p.town.Domain)), Password: password}
		p.town.Users = append(p.town.Users, &config.User{ID: seat.ID, Name: seat.Name, Profile: p.user(p.desk).Profile})
		seats, passwords[seat.ID] = append(seats, seat), password
	}
	p.settle()
	// The county is at the same address, as not every system routes between loopback and a network.
	p.town.Listen.SIP, p.county.Listen.SIP = c.address, netip.AddrPortFrom(c.address.Addr(), 0)
	for _, system := range []*config.Config{p.town, p.county} {
		system.Listen.Media = c.address.Addr()
		system.Auth = config.Auth{Digest: true, Passwords: filepath.Join(folder, system.Domain+".json")}
		hashes, err := login.Load(system.Auth.Passwords, system.Domain)
		if err != nil {
			return nil, err
		}
		for _, u := range system.Users {
			password, seated := passwords[u.ID]
			if !seated {
				password = c.secret
			}
			hashes.Set(u.ID, password, system.Auth.Algorithms())
		}
		if err := hashes.Save(system.Auth.Passwords); err != nil {
			return nil, err
		}
	}
	return seats, nil
}

func (c *Classroom) keep(address netip.AddrPort) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.address = address
}

// Seats returns the trainees' accounts. Without [Options.Classroom] there are none.
func (t *Town) Seats() []Seat { return slices.Clone(t.seats) }
