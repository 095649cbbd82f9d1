package tiles

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"

	"muster/internal/version"
)

const (
	userAgent      = "Muster/" + version.Number + " (MCPTT dispatcher console)"
	requestTimeout = 15 * time.Second
	// defaultLife is for a tile whose server does not say how long it may be kept.
	defaultLife = 7 * 24 * time.Hour
)

var errRedirects = errors.New("redirects without end")

// reply is a server's answer about one tile. With neither data nor unchanged, the server has no such tile.
type reply struct {
	stored
	unchanged, noStore bool
	retryAfter         time.Duration
}

func newClient() *http.Client {
	return &http.Client{
		Timeout: requestTimeout,
		Transport: &http.Transport{
			Proxy: http.ProxyFromEnvironment, ForceAttemptHTTP2: true, MaxIdleConnsPerHost: fetchers,
			IdleConnTimeout: time.Minute, MaxResponseHeaderBytes: 64 << 10,
		},
		CheckRedirect: func(next *http.Request, via []*http.Request) error {
			next.Header.Del("Referer") // it would hand the key to another host
			if len(via) > 5 {
				return errRedirects
			}
			return nil
		},
	}
}

// request asks for a tile. Its errors can follow "the tile server", and are in our own words, since those of net/http
// quote the URL and a server may too.
func request(ctx context.Context, client *http.Client, url, etag string, now time.Time) (reply, error) {
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return reply{}, unreachable(err)
	}
	req.Header.Set("User-Agent", userAgent)
	req.Header.Set("Accept", "image/png,image/jpeg,image/webp")
	if etag != "" {
		req.Header.Set("If-None-Match", etag)
	}
	res, err := client.Do(req)
	if err != nil {
		return reply{}, unreachable(err)
	}
	defer res.Body.Close()
	life, noStore := lifetime(res.Header, now)
	r := reply{stored: stored{expires: now.Add(life), etag: res.Header.Get("ETag")}, noStore: noStore}
	switch code := res.StatusCode; {
	case code == http.StatusOK && res.ContentLength > maxTileBytes:
		return r, fmt.Errorf("sent %w", errTooLarge)
	case code == http.StatusOK:
		if r.data, err = io.ReadAll(io.LimitReader(res.Body, maxTileBytes+1)); err != nil {
			return r, unreachable(err)
		}
	case code == http.StatusNotModified && etag != "":
		r.unchanged = true
	case code == http.StatusNotFound, code == http.StatusNoContent, code == http.StatusGone,
		code == http.StatusBadRequest, code == http.StatusUnprocessableEntity: // each is in use for "past the last zoom"
	case code == http.StatusUnauthorized, code == http.StatusForbidden:
		return r, fmt.Errorf("refuses access (HTTP %d): check the key in the tile URL", code)
	default:
		r.retryAfter = seconds(res.Header.Get("Retry-After"))
		if at, err := http.ParseTime(res.Header.Get("Retry-After")); err == nil {
			r.retryAfter = at.Sub(now)
		}
		return r, fmt.Errorf("answers %s", strings.TrimSpace(fmt.Sprintf("HTTP %d %s", code, http.StatusText(code))))
	}
	return r, nil
}

func unreachable(err error) error {
	var (
		name        *net.DNSError
		certificate *tls.CertificateVerificationError
		network     net.Error
	)
	switch {
	case errors.Is(err, errRedirects):
		return errRedirects
	case errors.As(err, &name):
		return errors.New("cannot be found: check its name and the network")
	case errors.As(err, &certificate):
		return errors.New("has a certificate that this computer does not trust")
	case errors.Is(err, http.ErrSchemeMismatch):
		return errors.New("does not speak https")
	case errors.As(err, &network) && network.Timeout():
		return errors.New("does not answer in time")
	default:
		return errors.New("cannot be reached")
	}
}

// lifetime is how much longer a response is fresh (RFC 9111 §4.2).
func lifetime(h http.Header, now time.Time) (life time.Duration, noStore bool) {
	life = defaultLife
	if text := h.Get("Expires"); text != "" {
		if date, err := http.ParseTime(h.Get("Date")); err == nil {
			now = date // the server's clock may differ from ours
		}
		life = 0
		if at, err := http.ParseTime(text); err == nil {
			life = max(at.Sub(now), 0)
		}
	}
	noCache := false
	for directive := range strings.SplitSeq(strings.ToLower(strings.Join(h.Values("Cache-Control"), ",")), ",") {
		switch name, value, _ := strings.Cut(strings.TrimSpace(directive), "="); name {
		case "max-age":
			life = seconds(value)
		case "no-cache":
			noCache = true
		case "no-store":
			noStore = true
		}
	}
	if noCache {
		return 0, noStore
	}
	return max(life-seconds(h.Get("Age")), 0), noStore
}

func seconds(text string) time.Duration {
	n, _ := strconv.ParseUint(strings.Trim(text, `" `), 10, 31) // zero if unreadable, and the most if past it
	return time.Duration(n) * time.Second
}
