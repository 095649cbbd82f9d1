package service

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"time"

	"muster/internal/keys/kms"
	"muster/internal/keys/mikey"
	"muster/internal/mcptt"
)

// request is one from an identity that has been admitted.
type request struct {
	*http.Request
	state *state
	from  mcptt.ID
	now   time.Time
}

func (s *Service) routes() map[string]func(http.ResponseWriter, request) error {
	return map[string]func(http.ResponseWriter, request) error{
		"POST " + kms.InitPath:                       s.serveCertificate,
		"POST " + kms.KeyProvPath:                    s.serveKeySets,
		"POST " + kms.KeyProvPath + "/{user}":        s.serveKeySets,
		"POST " + kms.KeyProvPath + "/{user}/{time}": s.serveKeySets,
		"POST " + kms.GroupKeysPath:                  s.serveGroupKeys,
	}
}

func (s *Service) handler() http.Handler {
	mux := http.NewServeMux()
	for pattern, serve := range s.routes() {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Cache-Control", "no-store")
			st := s.current.Load()
			id, ok := s.admit(w, r, st)
			if !ok {
				return
			}
			if err := serve(w, request{r, st, id, time.Now()}); err != nil {
				s.log.Error("a request failed", "user", id, "error", err)
				http.Error(w, "see the key service's log", http.StatusInternalServerError)
			}
		})
	}
	return mux
}

// around returns the periods whose keys are given out, the present one first.
func around(present int64) []int64 { return []int64{present, present + 1, present - 1} }

func (s *Service) serveCertificate(w http.ResponseWriter, r request) error {
	return s.respond(w, r, kms.Response{Certificate: new(s.authority.Certificate())})
}

func (s *Service) serveKeySets(w http.ResponseWriter, r request) error {
	if id, _ := mcptt.ParseID(r.PathValue("user")); r.PathValue("user") != "" && id != r.from {
		s.log.Warn("refused another identity's keys", "user", r.from, "asked_for", id)
		http.Error(w, "a user gets only their own keys", http.StatusForbidden)
		return nil
	}
	schedule := s.authority.Certificate().Schedule
	periods := around(schedule.Number(r.now))
	if text := r.PathValue("time"); text != "" {
		at, ok := parseNTP(text, r.now)
		if !ok || !slices.Contains(periods, schedule.Number(at)) {
			http.Error(w, "the time must be NTP, in 16 hexadecimal digits, in the previous, present or next key period", http.StatusForbidden)
			return nil
		}
		periods = []int64{schedule.Number(at)}
	}
	var response kms.Response
	for _, n := range periods {
		response.KeySets = append(response.KeySets, s.authority.Issue(r.from, n))
	}
	s.log.Info("issued key sets", "user", r.from, "periods", periods)
	return s.respond(w, r, response)
}

// parseNTP reads a time in the era nearest to now.
func parseNTP(text string, now time.Time) (time.Time, bool) {
	stamp, err := strconv.ParseUint(text, 16, 64)
	ahead := int32(uint32(stamp>>32) - uint32(now.Unix()+mikey.NTPOffset))
	return time.Unix(now.Unix()+int64(ahead), 0), err == nil && len(text) == 16
}

func (s *Service) respond(w http.ResponseWriter, r request, response kms.Response) error {
	response.User, response.Time, response.RequestURL = r.from, r.now, cmp.Or(r.state.config.Keys.URL, s.url)+r.URL.EscapedPath()
	data, err := response.Marshal(s.authority.Certificate())
	if err == nil {
		w.Header().Set("Content-Type", "application/xml")
		_, _ = w.Write(data) // a client that has gone asks again
	}
	return err
}

func (s *Service) serveGroupKeys(w http.ResponseWriter, r request) error {
	var asked kms.GroupRequest
	if err := json.NewDecoder(http.MaxBytesReader(w, r.Body, kms.MaxGroupRequest)).Decode(&asked); err != nil && !errors.Is(err, io.EOF) {
		http.Error(w, fmt.Sprintf("the body must be JSON of at most %d MiB", kms.MaxGroupRequest>>20), http.StatusBadRequest)
		return nil
	}
	held := map[kms.GroupKeyName]bool{}
	for _, name := range asked.Held {
		held[name] = true
	}
	reply, sealed := kms.GroupReply{Keys: []kms.GroupKey{}}, 0
	user := r.state.users[r.from] // nil for the call server, which gets none
	for _, g := range r.state.groups {
		if user == nil || !g.admits(user) {
			continue
		}
		for _, n := range around(g.schedule().Number(r.now)) {
			key, err := g.key(n)
			entry := kms.GroupKey{GroupKeyName: kms.GroupKeyName{Group: g.Group, ID: key.ID}, From: key.From.UTC()}
			if err == nil && !held[entry.GroupKeyName] {
				entry.Message, err = s.authority.SealGroupKey(key, r.from, r.now)
				sealed++
			}
			if err != nil {
				return err
			}
			reply.Keys = append(reply.Keys, entry)
		}
	}
	if sealed > 0 {
		s.log.Info("sent group keys", "user", r.from, "keys", sealed)
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(reply) // a client that has gone asks again
	return nil
}
