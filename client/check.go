package client

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strings"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/mcptt/sipua"
)

// Setting names a field of a [Config].
type Setting string

// The settings that a [*SettingError] can blame.
const (
	SettingServer    Setting = "server"
	SettingID        Setting = "id"
	SettingSIPID     Setting = "sip-id"
	SettingProxy     Setting = "proxy"
	SettingPassword  Setting = "password"
	SettingTransport Setting = "transport"
	SettingPSI       Setting = "psi"
	SettingXCAP      Setting = "xcap"
	SettingCA        Setting = "ca"
	SettingLogin     Setting = "login"
)

// SettingError is a failure that a change of one setting is likely to mend.
type SettingError struct {
	Setting Setting
	// Advice is a sentence or two for the user that say what to change. It is empty where Err says enough.
	Advice string
	Err    error
}

func (e *SettingError) Error() string {
	if e.Advice == "" {
		return e.Err.Error()
	}
	return e.Advice
}

func (e *SettingError) Unwrap() error { return e.Err }

// Check tries a configuration without signing in, so that no call or alert goes to it. It returns the user profile's
// contacts and system, which are empty where the server offers none. A failure is a [*SettingError].
func Check(ctx context.Context, config Config) (contacts []User, system System, err error) {
	config.StateDir = ""
	c, err := newClient(config)
	if err != nil {
		return nil, System{}, err
	}
	defer c.sip.Close()
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	l, err := c.connect(ctx)
	if err != nil {
		return nil, System{}, c.unreachable(err)
	}
	r := c.newRegistration(l)
	if err := r.needToken(ctx); err != nil {
		return nil, System{}, err
	}
	res, err := r.registerFor(ctx, registrationLifetime)
	if err != nil {
		return nil, System{}, c.notRegistered(err)
	}
	defer r.unregister(context.WithoutCancel(ctx))
	if err := c.checkPSI(ctx, l); err != nil {
		return nil, System{}, err
	}
	_, info, _ := res.Bodies()
	docs := newDocuments(c.config, l, info.XCAPRoot)
	if docs == nil {
		return nil, System{}, nil
	}
	dir, _, err := docs.read(ctx)
	if err != nil {
		return nil, System{}, &SettingError{SettingXCAP, fmt.Sprintf("The sign-in works, but the user profile cannot be read: %v. Check the XCAP URL; a Muster server needs none.", err), err}
	}
	return dir.users, dir.system, nil
}

// checkPSI fetches the user's affiliations, which is the least that can be asked of the participating function.
func (c *Client) checkPSI(ctx context.Context, l *link) error {
	s := c.newSubscription(l, l.service, func(body.Parts) error { return nil })
	defer s.end()
	res, err := s.dialog.Do(ctx, sip.SUBSCRIBE, sipua.Content{
		Headers: sipua.FromClient(sipua.Event("presence"), sipua.Expires(0), sipua.Header{Name: "Accept", Value: string(body.TypePresence)}),
		Parts:   body.Parts{body.Info{RequestURI: c.config.ID}.Part()},
	})
	if err != nil {
		return c.notRegistered(err)
	}
	// A server that signs users in only by PUBLISH does not know this one yet.
	if refusal := res.Refusal(); res.Status == sip.StatusNotFound && refusal.Warning != mcptt.WarnUserUnknown {
		return &SettingError{SettingPSI, fmt.Sprintf("The server does not serve the PSI %s. Ask its administrator for the right one.", c.config.PSI), publicError(refusal)}
	}
	return nil
}

func (c *Client) unreachable(err error) error {
	if distrust := c.distrusted(err); distrust != nil {
		return distrust
	}
	server := c.config.firstHop()
	advice := fmt.Sprintf("%s cannot be reached: %v. Check the address and the network.", server, sipua.Cause(err))
	if dns, ok := errors.AsType[*net.DNSError](err); ok {
		advice = fmt.Sprintf("The name %s is not found. Check its spelling, or give the server's IP address.", dns.Name)
	} else if strings.Contains(err.Error(), "refused") { // the error's number differs between systems
		advice = fmt.Sprintf("Nothing listens at %s. Check the port, and that the server is running.", server)
	}
	return &SettingError{c.firstHopSetting(), advice, err}
}

func (c *Client) firstHopSetting() Setting {
	if c.config.Proxy != "" {
		return SettingProxy
	}
	return SettingServer
}

func (c *Client) notRegistered(err error) error {
	err = publicError(err)
	refused, isRefusal := errors.AsType[*RefusedError](err)
	setting, advice, server, id := c.firstHopSetting(), "", c.config.firstHop(), string(c.config.SIPID)
	switch {
	case !isRefusal && c.config.Transport == UDP:
		setting, advice = SettingTransport, server+" does not answer over UDP. Check the address and the port, or choose TCP."
	case !isRefusal:
		advice = "Something listens at " + server + " but does not answer as a SIP server. Check the port, and whether it takes only TLS."
	case c.config.Login != nil && outOfService(refused.Status) && refused.Detail != "":
		advice = refused.Sentence() + "."
	case outOfService(refused.Status):
		setting, advice = SettingServer, server+" answers, but says that the MCPTT server is out of service."
	case refused.Status == sip.StatusTemporarilyUnavailable && refused.Warning == int(mcptt.WarnAuthorisationFailed):
		setting, advice = SettingPassword, refused.Sentence()+"."
	case c.config.Login != nil && refused.Status == sip.StatusUnauthorized:
		setting, advice = SettingLogin, "The server offers no sign-in by browser. Use a password."
	case c.config.Login != nil && refused.Status < 500:
		setting, advice = SettingLogin, refused.Sentence()+"."
	case c.login.AskedForToken() && !c.login.Challenged():
		setting, advice = SettingLogin, "The server takes no password. Sign in by browser."
	case c.login.Challenged() && c.config.Password == "":
		setting, advice = SettingPassword, "The server asks for a password. Enter the one for "+id+"."
	case c.config.SIPID != c.config.ID && refused.Status < 500:
		setting, advice = SettingSIPID, "The server does not accept "+id+". Check the SIP identity and its password."
	case c.login.Challenged() && refused.Status < 500:
		setting, advice = SettingPassword, "The server does not accept that password for "+id+". Check both the MCPTT ID and the password."
	case refused.Status == sip.StatusForbidden || refused.Status == sip.StatusNotFound:
		setting, advice = SettingID, "The server has no user "+id+". Check the MCPTT ID, and its domain after the @."
	}
	return &SettingError{setting, advice, err}
}
