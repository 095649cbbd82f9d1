package sipua

import (
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// hold is something that is counted for as long as a request, and then its dialog, lasts. A nil one counts nothing.
type hold struct {
	release  func()
	inDialog atomic.Bool
}

// Hold calls release, once, when the request has failed or the dialog that it sets up has closed.
func (r *Request) Hold(release func()) {
	h := &hold{release: sync.OnceFunc(release)}
	r.hold = h
	ended := func(string, error) {
		if !h.inDialog.Load() {
			h.release()
		}
	}
	if !r.tx.OnTerminate(ended) {
		h.release()
	}
}

func (h *hold) passToDialog() *hold {
	if h != nil {
		h.inDialog.Store(true)
	}
	return h
}

func (h *hold) end() {
	if h != nil {
		h.release()
	}
}

// retryAfter reads Retry-After, whose seconds may be followed by a comment (RFC 3261 §20.33).
func (m message) retryAfter() time.Duration {
	text, _, _ := strings.Cut(m.Token("Retry-After"), "(")
	if wait, ok := seconds(strings.TrimSpace(text)); ok {
		return wait
	}
	return 0
}
