package webradio

import (
	"crypto/subtle"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"muster/client"
)

const (
	maxRequest = 64 << 10
	maxTrainee = 40 // characters
	// keyHeader carries a secret that the page makes up, by which it gets its unit back after a lost connection.
	keyHeader      = "Muster-Phone"
	minKey, maxKey = 16, 64

	contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; " +
		"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)

var errNoUnits = errors.New("no town is running")

//go:embed page
var files embed.FS

// choice is a line of the page's list of units.
type choice struct {
	ID   client.ID `json:"id"`
	Name string    `json:"name"`
	// Yours says that this phone still has it.
	Yours bool `json:"yours"`
}

// takeRequest asks for a unit, with the page's SDP offer. The response is the answer.
type takeRequest struct {
	Unit    client.ID `json:"unit"`
	Trainee string    `json:"trainee"`
	Offer   string    `json:"offer"`
}

func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{token}/{$}", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_, _ = w.Write(s.page)
	})
	mux.HandleFunc("GET /{token}/static/{file}", func(w http.ResponseWriter, r *http.Request) {
		http.ServeFileFS(w, r, files, "page/static/"+r.PathValue("file"))
	})
	mux.HandleFunc("GET /{token}/units", s.serveUnits)
	mux.HandleFunc("POST /{token}/take", s.serveTake)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentPolicy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "no-referrer")
		w.Header().Set("Cache-Control", "no-store")
		token, _, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
		if !sameSecret(token, s.token) {
			http.Error(w, "This link is incomplete or out of date. Scan the trainer's code again.", http.StatusForbidden)
			return
		}
		mux.ServeHTTP(w, r)
	})
}

func sameSecret(a, b string) bool { return subtle.ConstantTimeCompare([]byte(a), []byte(b)) == 1 }

func (s *Server) serveUnits(w http.ResponseWriter, r *http.Request) {
	choices := []choice{}
	if p := s.phoneWith(r.Header.Get(keyHeader)); p != nil {
		choices = append(choices, choice{ID: p.unit.ID, Name: p.unit.Name, Yours: true})
	}
	for _, unit := range s.free() {
		choices = append(choices, choice{ID: unit.ID, Name: unit.Name})
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(choices)
}

func (s *Server) free() []Unit {
	s.taking.Lock()
	defer s.taking.Unlock()
	if s.units == nil {
		return nil
	}
	return s.units.Free()
}

func (s *Server) serveTake(w http.ResponseWriter, r *http.Request) {
	request, err := readTake(w, r)
	if err != nil {
		http.Error(w, "The request was refused: "+err.Error()+".", http.StatusBadRequest)
		return
	}
	l, answer, err := s.exchange.answer(r.Context(), request.Offer)
	if err != nil {
		http.Error(w, "This browser cannot be a radio: "+err.Error()+".", http.StatusBadRequest)
		return
	}
	if err := s.take(r.Header.Get(keyHeader), request, l); err != nil {
		l.close()
		status := http.StatusConflict
		if errors.Is(err, errNoUnits) {
			status = http.StatusServiceUnavailable // the page tries again
		}
		http.Error(w, "That unit cannot be taken: "+err.Error()+".", status)
		return
	}
	w.Header().Set("Content-Type", "application/sdp")
	_, _ = w.Write([]byte(answer))
}

func readTake(w http.ResponseWriter, r *http.Request) (request takeRequest, err error) {
	if n := len(r.Header.Get(keyHeader)); n < minKey || n > maxKey {
		return request, fmt.Errorf("%s must have %d to %d characters", keyHeader, minKey, maxKey)
	}
	err = json.NewDecoder(http.MaxBytesReader(w, r.Body, maxRequest)).Decode(&request)
	if _, tooLong := errors.AsType[*http.MaxBytesError](err); tooLong {
		return request, fmt.Errorf("it is longer than %d KiB", maxRequest>>10)
	} else if err != nil {
		return request, fmt.Errorf("it cannot be read: %w", err)
	}
	if request.Trainee = oneLine(request.Trainee); utf8.RuneCountInString(request.Trainee) > maxTrainee {
		return request, fmt.Errorf("a name has at most %d characters", maxTrainee)
	}
	return request, nil
}

// oneLine removes what could break a line or turn the text around it.
func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)
	}), " ")
}

func (s *Server) phoneWith(key string) *phone {
	for _, p := range s.present() {
		if sameSecret(p.key, key) {
			return p
		}
	}
	return nil
}

// take gives a link to the phone that already has the unit, or else borrows the unit for a new one.
func (s *Server) take(key string, request takeRequest, l *link) error {
	s.taking.Lock()
	defer s.taking.Unlock()
	if s.units == nil {
		return errNoUnits
	}
	if p := s.phoneWith(key); p != nil {
		if p.unit.ID == request.Unit && p.attach(l, request.Trainee) {
			return nil
		}
		p.stop()
		<-p.gone
	}
	free := s.units.Free()
	i := slices.IndexFunc(free, func(u Unit) bool { return u.ID == request.Unit })
	if i < 0 {
		return errors.New("someone else has it, or this drill does not offer it")
	}
	config, giveBack, err := s.units.Lend(request.Unit)
	if err != nil {
		return err
	}
	p, err := newPhone(key, free[i], config, s.logger)
	if err != nil {
		giveBack()
		return err
	}
	p.use(l, request.Trainee)
	p.publish()
	s.mu.Lock()
	s.phones = append(s.phones, p)
	s.mu.Unlock()
	s.running.Go(func() {
		defer close(p.gone)
		p.run(s.grace)
		giveBack()
		s.mu.Lock()
		defer s.mu.Unlock()
		s.phones = slices.DeleteFunc(s.phones, func(other *phone) bool { return other == p })
	})
	return nil
}
