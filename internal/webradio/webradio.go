// Package webradio turns trainees' phones into radios. It serves a page over HTTPS, and bridges each page's WebRTC
// connection to a real client. Opus frames pass unchanged, so the package needs no codec and no cgo.
package webradio

import (
	"cmp"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"image"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/skip2/go-qrcode"

	"muster/client"
	"muster/internal/certs"
)

// Warning explains what a phone shows before the page, and belongs beside the code.
const Warning = "The phone will warn that the connection is not private. Browsers give a microphone only over HTTPS, " +
	"so Muster has made its own certificate, which no phone knows. Check that the address is the one shown here, " +
	"then choose Advanced or Show Details, and go on to the site."

const (
	certificateLife = 30 * 24 * time.Hour
	requestTimeout  = 30 * time.Second
	// qrModule is the side of one square of the code, in pixels.
	qrModule = 8
)

// Unit is a radio that a trainee can take.
type Unit struct {
	ID   client.ID
	Name string
	// Alias is the functional alias that goes with it, if any.
	Alias client.ID
	// Position is where it starts, or nil.
	Position *client.Point
}

// Units lends radios. Its methods are called from any goroutine.
type Units interface {
	// Free lists those that can be taken now.
	Free() []Unit
	// Lend says how to sign in as a unit. giveBack is called once, after the borrower has signed off.
	Lend(id client.ID) (config client.Config, giveBack func(), err error)
}

// Config says where phones are served, and what they may take.
type Config struct {
	// Address is the only one that is opened, on a free TCP port and a free UDP port. See [Addresses].
	Address netip.Addr
	Units   Units
	// Map is the town, as GeoJSON. Without one a phone cannot set its position.
	Map    []byte
	Logger *slog.Logger // default: no log
}

// Phone is a trainee's phone at one moment.
type Phone struct {
	Unit client.ID
	// Name is the unit's. Trainee is what was typed on the phone: one line of plain text, which may be empty.
	Name, Trainee string
	// Connected is false while the phone is silent. It keeps its unit for half a minute of that.
	Connected                  bool
	InCall, Talking, Emergency bool
}

// Server serves phones until it is closed. Its methods may be called from any goroutine.
type Server struct {
	logger   *slog.Logger
	token    string
	url      string
	qr       image.Image
	page     []byte
	web      *http.Server
	exchange *exchange
	// grace is how many beats a silent phone keeps its unit.
	grace int

	// taking lets one phone at a time take a unit, and guards units, which is nil while there are none.
	taking sync.Mutex
	units  Units

	mu     sync.Mutex
	phones []*phone

	running   sync.WaitGroup
	closeOnce sync.Once
}

// Start opens the address, with a new token and a new certificate.
func Start(config Config) (*Server, error) { return start(config, beatsToGiveBack) }

func start(config Config, grace int) (*Server, error) {
	address := config.Address.Unmap()
	switch {
	case !address.IsValid() || address.IsUnspecified() || address.IsMulticast() || address.Zone() != "":
		return nil, errors.New("phones need one of this machine's addresses")
	case config.Units == nil:
		return nil, errors.New("phones need units to take")
	}
	page, err := renderPage(config.Map)
	if err != nil {
		return nil, fmt.Errorf("draw the map for phones: %w", err)
	}
	certificate, err := makeCertificate(address)
	if err != nil {
		return nil, fmt.Errorf("make a certificate for phones: %w", err)
	}
	s := &Server{
		units: config.Units, logger: cmp.Or(config.Logger, slog.New(slog.DiscardHandler)),
		token: rand.Text(), page: page, grace: grace,
	}
	listener, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(netip.AddrPortFrom(address, 0)))
	if err != nil {
		return nil, fmt.Errorf("open %s for phones: %w", address, err)
	}
	s.url = fmt.Sprintf("https://%s/%s/", listener.Addr(), s.token)
	code, err := qrcode.New(s.url, qrcode.Medium)
	if err == nil {
		s.qr = code.Image(-qrModule)
		s.exchange, err = openExchange(address)
	}
	if err != nil {
		listener.Close()
		return nil, fmt.Errorf("open %s for phones: %w", address, err)
	}
	s.web = &http.Server{
		Handler: s.routes(), TLSConfig: certs.Serving(func() *tls.Certificate { return &certificate }),
		ReadTimeout: requestTimeout, WriteTimeout: requestTimeout, MaxHeaderBytes: maxRequest,
		// Every phone breaks off its first handshake, to show its warning.
		ErrorLog: slog.NewLogLogger(s.logger.Handler(), slog.LevelDebug),
	}
	s.running.Go(func() {
		if err := s.web.ServeTLS(listener, "", ""); !errors.Is(err, http.ErrServerClosed) {
			s.logger.Error("the page for phones is no longer served", "error", err)
		}
	})
	s.logger.Info("serving phones", "https", listener.Addr(), "udp", s.exchange.socket.LocalAddr())
	return s, nil
}

func makeCertificate(address netip.Addr) (tls.Certificate, error) {
	until := time.Now().Add(certificateLife)
	ca, err := certs.NewAuthority("Muster training", until)
	if err != nil {
		return tls.Certificate{}, err
	}
	issued, err := ca.Issue(until, address.String())
	if err != nil {
		return tls.Certificate{}, err
	}
	return tls.X509KeyPair(issued.Certificate, issued.Key)
}

// URL is what a phone opens. It holds the token: whoever has it can take a unit.
func (s *Server) URL() string { return s.url }

// QR is the URL as a QR code, black on white with its margin. Scale it without smoothing.
func (s *Server) QR() image.Image { return s.qr }

// Phones returns those that have a unit, in the order in which they took it. It is cheap to poll.
func (s *Server) Phones() []Phone {
	var phones []Phone
	for _, p := range s.present() {
		phones = append(phones, *p.summary.Load())
	}
	return phones
}

func (s *Server) present() []*phone {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.phones)
}

// SetUnits signs every phone off, and lends other units from now on. The URL stays, and each page takes its unit again
// by itself, so a class need not scan anew for the next drill. With nil, pages wait.
func (s *Server) SetUnits(units Units) {
	s.taking.Lock()
	defer s.taking.Unlock()
	s.units = units
	phones := s.present()
	for _, p := range phones {
		p.stop()
	}
	for _, p := range phones {
		<-p.gone
	}
}

// Close signs every phone off, gives their units back and frees the address. It may be called again.
func (s *Server) Close() {
	s.closeOnce.Do(func() {
		s.web.Close()
		s.SetUnits(nil)
		s.running.Wait()
		s.exchange.close()
	})
}
