package client

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net/url"

	"muster/internal/certs"
	"muster/internal/idp"
	"muster/internal/mcptt/sipua"
)

// verifying returns the settings of a connection with a host. An empty one is that of the URL.
func (c Config) verifying(host string) *tls.Config {
	return &tls.Config{RootCAs: c.roots, ServerName: host}
}

// serverName is what the first hop's certificate must be for: the name as it was given, and not one that DNS led to
// (RFC 5922 §7.3).
func (c Config) serverName() string {
	host, _, _ := sipua.SplitServer(c.firstHop()) // New has checked it
	return host
}

// mayFollow refuses a URL from the server that is less safe than the signalling which brought it.
func (c Config) mayFollow(named string) error {
	if u, err := url.Parse(named); c.Transport == TLS && named != "" && (err != nil || u.Scheme != "https") {
		return fmt.Errorf("the server names %.200s, which is not encrypted; its administrator must turn HTTPS on", named)
	}
	return nil
}

// distrusted returns what to change if TLS could not be set up with the first hop, and otherwise nil.
func (c *Client) distrusted(err error) error {
	fault, words := certs.Explain(err)
	setting, format := c.firstHopSetting(), "%s is not trusted: %s."
	switch {
	case fault == certs.NotTLS, errors.Is(err, sipua.ErrNoHandshake):
		return &SettingError{setting, c.config.firstHop() + " does not answer with TLS. Check the port, which is usually 5061 for TLS.", err}
	case fault == certs.NoFault:
		return nil
	case fault == certs.UnknownCA:
		setting = SettingCA
	}
	return &SettingError{setting, fmt.Sprintf(format, c.config.firstHop(), words), err}
}

// needsMending reports whether the client cannot register until somebody changes something.
func needsMending(err error) bool {
	fault, _ := certs.Explain(err)
	return fault != certs.NoFault || errors.Is(err, idp.ErrEnded) || refusedForGood(err)
}
