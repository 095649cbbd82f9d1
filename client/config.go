package client

import (
	"cmp"
	"crypto/x509"
	"fmt"
	"log/slog"
	"net"
	"time"

	"muster/internal/certs"
	"muster/internal/mcptt/sipua"
)

// Config says who the client is and where its server is. Only Server and ID are needed.
type Config struct {
	// Server is the server's SIP address, as HOST or HOST:PORT. A name without a port is looked for in DNS SRV records,
	// and then on port 5060, or 5061 for TLS.
	Server string
	ID     ID
	// SIPID is the identity by which a SIP core knows the user. The default is ID.
	SIPID ID
	// Proxy is an outbound proxy, in the form of Server. Every request goes there first.
	Proxy string
	// Resolver looks up Server or Proxy. The default is the system's.
	Resolver *net.Resolver
	// CAFile has the certificates of the authorities that are believed for TLS and HTTPS, in place of the system's.
	// Certificates are always checked.
	CAFile string
	// Password answers the server's digest challenge. The username is SIPID's part before the @.
	Password string
	// Login, from [LogIn] or [ResumeLogin], signs in with tokens instead. It needs TLS, except on loopback.
	Login *Login
	// XCAP is the root URL of the user profile and service configuration. A Muster server names its own.
	XCAP string
	// KeyService is the URL from which the keys for encrypted calls are fetched. A Muster server names its own.
	KeyService string
	// LazyKeys fetches them only at the first encrypted invitation or [Client.WaitKeys], for a program that runs many
	// clients: checking a user's keys takes about a tenth of a second.
	LazyKeys bool
	// PSI is the server's public service identity. The default is sip:mcptt@ and the domain of ID.
	PSI        ID
	Transport  Transport  // default TCP
	AnswerMode AnswerMode // default Automatic
	// Observe follows the server's live directory or, where it has none, the user profile; also the user's affiliations, and
	// the roster of incoming calls as well as of one's own.
	Observe bool
	// Codecs are those that the program can send and play, the preferred first. The default is Opus alone.
	Codecs []Codec
	// StateDir is where the emergency state is kept across a restart. Without one it is not.
	StateDir string
	// OnSpeech receives the speech of every call. It must return quickly, and may not keep the payload.
	OnSpeech func(*Call, Packet)
	// OnSent sees the user's own speech as it leaves. It must return quickly, and may not keep the payload or act on
	// the call.
	OnSent func(*Call, Packet)
	// OnTraffic sees SIP and floor control. It must return quickly, and may not keep the data or use the client.
	OnTraffic func(Traffic)
	// Impair simulates a poor link. It decides the fate of each packet of speech and floor control, sent or received,
	// and is called from many goroutines.
	Impair func() (delay time.Duration, lost bool)
	Logger *slog.Logger // default: no log

	roots *x509.CertPool
}

func (c Config) complete() (Config, error) {
	_, _, err := sipua.SplitServer(c.Server)
	if err != nil {
		return c, &SettingError{Setting: SettingServer, Err: fmt.Errorf("the server address %w", err)}
	}
	if _, _, err := sipua.SplitServer(c.Proxy); err != nil && c.Proxy != "" {
		return c, &SettingError{Setting: SettingProxy, Err: fmt.Errorf("the outbound proxy %w", err)}
	}
	if c.ID, err = ParseID(string(c.ID)); err != nil {
		return c, &SettingError{Setting: SettingID, Err: fmt.Errorf("the MCPTT ID: %w", err)}
	}
	if c.SIPID, err = ParseID(string(cmp.Or(c.SIPID, c.ID))); err != nil {
		return c, &SettingError{Setting: SettingSIPID, Err: fmt.Errorf("the SIP identity: %w", err)}
	}
	if c.PSI, err = ParseID(cmp.Or(string(c.PSI), "mcptt@"+c.ID.Domain())); err != nil {
		return c, &SettingError{Setting: SettingPSI, Err: fmt.Errorf("the PSI: %w", err)}
	}
	if c.Transport = cmp.Or(c.Transport, TCP); c.Transport != TCP && c.Transport != UDP && c.Transport != TLS {
		return c, &SettingError{Setting: SettingTransport, Err: fmt.Errorf("the transport %q is not tcp, tls or udp", c.Transport)}
	}
	if c.roots, err = certs.Authorities(c.CAFile); err != nil {
		return c, &SettingError{Setting: SettingCA, Err: fmt.Errorf("the CA file: %w", err)}
	}
	if err := checkXCAPRoot(c.XCAP); err != nil && c.XCAP != "" {
		return c, &SettingError{Setting: SettingXCAP, Err: err}
	}
	c.AnswerMode = cmp.Or(c.AnswerMode, Automatic)
	if err := checkAnswerMode(c.AnswerMode); err != nil {
		return c, err
	}
	if c.Codecs, err = completeCodecs(c.Codecs); err != nil {
		return c, err
	}
	if c.OnSpeech == nil {
		c.OnSpeech = func(*Call, Packet) {}
	}
	if c.OnSent == nil {
		c.OnSent = func(*Call, Packet) {}
	}
	c.Logger = cmp.Or(c.Logger, slog.New(slog.DiscardHandler)).With("user", c.ID)
	return c, nil
}

// firstHop is what the client connects to.
func (c Config) firstHop() string { return cmp.Or(c.Proxy, c.Server) }

func checkAnswerMode(mode AnswerMode) error {
	if mode != Automatic && mode != Manual && mode != DoNotDisturb {
		return fmt.Errorf("the answer mode %q is not automatic, manual or do-not-disturb", mode)
	}
	return nil
}
