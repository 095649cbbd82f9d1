package fetch

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"syscall"
	"time"
	"unicode"

	"github.com/icholy/digest"

	"muster/internal/certs"
	"muster/internal/keys/kms"
)

const (
	connectTimeout = 5 * time.Second
	requestTimeout = time.Minute
	// maxRefusal bounds the body of any answer but 200.
	maxRefusal = 4 << 10
)

// session is the connection of one attempt. It calls a transport and not a client, so that no redirect is followed.
type session struct {
	options     Options
	base        string
	connections *http.Transport
	transport   http.RoundTripper
}

func newSession(o Options) (*session, error) {
	base, err := kms.ParseURL(o.URL)
	if err != nil {
		return nil, err
	}
	dialer := &net.Dialer{Timeout: connectTimeout}
	if base.Scheme == "http" {
		dialer.Control = onlyLoopback
	}
	s := &session{options: o, base: base.String(), connections: &http.Transport{
		DialContext: dialer.DialContext, TLSClientConfig: o.TLS.Clone(), TLSHandshakeTimeout: connectTimeout,
		MaxResponseHeaderBytes: 32 << 10, DisableCompression: true,
	}}
	s.transport = shortRefusals{s.connections}
	if o.Token == nil {
		s.transport = &digest.Transport{Username: cmp.Or(o.Username, o.ID.User()), Password: o.Password, Transport: s.transport}
	}
	return s, nil
}

// onlyLoopback holds the name localhost to its word.
func onlyLoopback(_, address string, _ syscall.RawConn) error {
	if host, _, _ := net.SplitHostPort(address); !kms.IsLoopback(host) {
		return fmt.Errorf("%s is not a loopback address; use https", host)
	}
	return nil
}

func (s *session) close() { s.connections.CloseIdleConnections() }

// shortRefusals reads a refusal itself, as the digest transport would read one to its end, however long.
type shortRefusals struct{ http.RoundTripper }

func (t shortRefusals) RoundTrip(req *http.Request) (*http.Response, error) {
	res, err := t.RoundTripper.RoundTrip(req)
	if err == nil && res.StatusCode != http.StatusOK {
		text, _ := io.ReadAll(io.LimitReader(res.Body, maxRefusal)) // the status is enough
		_ = res.Body.Close()
		res.Body = io.NopCloser(bytes.NewReader(text))
	}
	return res, err
}

func (s *session) document(ctx context.Context, path string) (kms.Response, error) {
	data, err := s.post(ctx, path, nil, kms.MaxResponse)
	if err != nil {
		return kms.Response{}, err
	}
	response, err := kms.ParseResponse(data)
	if err != nil {
		return kms.Response{}, s.unusable(err)
	}
	if response.User != s.options.ID {
		return kms.Response{}, fmt.Errorf("the key service at %s takes %s for %.255q; sign in as that user", s.base, s.options.ID, response.User)
	}
	return response, nil
}

func (s *session) post(ctx context.Context, path string, body []byte, limit int) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, s.base+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	req.Header.Set(kms.IdentityHeader, `"`+string(s.options.ID)+`"`)
	if body != nil {
		req.Header.Set("Content-Type", "application/json")
	}
	if s.options.Token != nil {
		token, err := s.options.Token(ctx)
		if err != nil {
			return nil, fmt.Errorf("there is no token for the key service: %w", err)
		}
		req.Header.Set("Authorization", "Bearer "+token)
	}
	res, err := s.transport.RoundTrip(req)
	if err != nil {
		return nil, s.unreachable(err)
	}
	defer res.Body.Close()
	data, err := io.ReadAll(io.LimitReader(res.Body, int64(limit)+1))
	switch {
	case err != nil:
		return nil, s.unreachable(err)
	case res.StatusCode == http.StatusUnauthorized || res.StatusCode == http.StatusForbidden:
		return nil, fmt.Errorf("the key service at %s refuses %s: %s", s.base, s.options.ID, reason(res, data))
	case res.StatusCode == http.StatusTooManyRequests || res.StatusCode == http.StatusServiceUnavailable:
		return nil, fmt.Errorf("the key service at %s answers %d (%s)", s.base, res.StatusCode, reason(res, data))
	case res.StatusCode != http.StatusOK:
		return nil, fmt.Errorf("%s answers %d (%s); check that keys.url names the key service", s.base, res.StatusCode, reason(res, data))
	case len(data) > limit:
		return nil, s.unusable(fmt.Errorf("it is larger than %d KiB", limit>>10))
	}
	return data, nil
}

// reason returns the first line of a refusal in plain text, fit to be shown.
func reason(res *http.Response, body []byte) string {
	line, _, _ := strings.Cut(string(body), "\n")
	if line == "" || !strings.HasPrefix(res.Header.Get("Content-Type"), "text/plain") || strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return http.StatusText(res.StatusCode)
	}
	return fmt.Sprintf("%.200s", line)
}

func (s *session) unreachable(err error) error {
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return fmt.Errorf("the key service at %s is not trusted: %w", s.base, certs.Cause(err))
	}
	if op, ok := errors.AsType[*net.OpError](err); ok {
		err = op.Err // without our port, which would make each failure look new
	}
	return fmt.Errorf("cannot reach the key service at %s (%w); check keys.url, and that musterd keys is running", s.base, err)
}

func (s *session) unusable(err error) error {
	return fmt.Errorf("the answer of the key service at %s cannot be used: %w", s.base, err)
}
