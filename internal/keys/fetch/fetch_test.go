package fetch_test

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"muster/internal/keys"
	"muster/internal/keys/fetch"
	"muster/internal/keys/kms"
	"muster/internal/systest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var desk, template = systest.ID("desk1"), systest.ID("adhoc-template")

// realService returns a handler that passes requests to a key service.
func realService(t testing.TB) http.Handler {
	c := systest.Config(t)
	systest.WithKeys(t)(c)
	target, _ := url.Parse(c.Keys.URL)
	proxy := httputil.NewSingleHostReverseProxy(target)
	proxy.Transport = &http.Transport{DisableKeepAlives: true}
	return proxy
}

// follow returns a function that waits for the next outcome.
func follow(t testing.TB, ring *keys.Keyring, handler http.HandlerFunc, wake <-chan struct{}) func() error {
	server, outcomes, done := httptest.NewServer(handler), make(chan error, 100), make(chan struct{})
	ctx, cancel := context.WithCancel(systest.Context(t))
	t.Cleanup(func() { cancel(); <-done; server.Close() })
	go func() {
		defer close(done)
		fetch.Follow(ctx, ring, fetch.Options{URL: server.URL, ID: desk}, wake, func(err error) { outcomes <- err })
	}()
	return func() error {
		select {
		case err := <-outcomes:
			return err
		case <-done:
			t.Fatal("no outcome came")
			return nil
		}
	}
}

func TestItRetriesAndTellsOfChangesAndWhenWoken(t *testing.T) {
	var failures, keyProvs atomic.Int32
	failures.Store(3)
	service, ring, wake := realService(t), keys.NewKeyring(desk), make(chan struct{})
	next := follow(t, ring, func(w http.ResponseWriter, r *http.Request) {
		if failures.Add(-1) >= 0 {
			http.Error(w, "busy", http.StatusServiceUnavailable)
			return
		}
		if strings.HasPrefix(r.URL.Path, kms.KeyProvPath) {
			keyProvs.Add(1)
		}
		service.ServeHTTP(w, r)
	}, wake)
	if first, second := next(), next(); first == nil || second != nil {
		t.Fatalf("three like failures and a success were told as %v and %v", first, second)
	}
	wake <- struct{}{}
	if err := next(); err != nil || keyProvs.Load() != 1 {
		t.Errorf("when woken: %v, after %d requests for key sets", err, keyProvs.Load())
	}
	failures.Store(1000)
	wake <- struct{}{}
	if err := next(); err == nil || !strings.HasSuffix(err.Error(), "503 (busy)") {
		t.Errorf("got %v", err)
	}
	if _, ok := ring.GroupKey(template, time.Now()); !ok || !ring.Ready(time.Now()) {
		t.Error("a failure lost the keys")
	}
}

func TestAnswersThatAreNotUsed(t *testing.T) {
	service := realService(t)
	edited := func(pattern, with string) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			answer := httptest.NewRecorder()
			service.ServeHTTP(answer, r)
			_, _ = w.Write(regexp.MustCompile(pattern).ReplaceAll(answer.Body.Bytes(), []byte(with)))
		}
	}
	endless := func(status int) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(status)
			for range 1 << 16 {
				if _, err := w.Write(make([]byte, 4096)); err != nil {
					return
				}
			}
			t.Error("256 MiB were read")
		}
	}
	for want, handler := range map[string]http.HandlerFunc{
		"answers 307": func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/elsewhere" {
				t.Error("a redirect was followed")
			}
			http.Redirect(w, r, "/elsewhere", http.StatusTemporaryRedirect)
		},
		"larger than 64 KiB":           endless(http.StatusOK),
		"Unauthorized":                 endless(http.StatusUnauthorized),
		"no certificate":               edited(`<KmsInit.*</KmsInit>`, ""),
		"check both clocks":            edited(`<KmsKeySet.*</KmsKeySet>`, ""),
		"signing key does not belong":  edited(`SSK>\w{8}`, "SSK>00000000"),
		"receiver key does not belong": edited(`(<UserDecryptKey>)\w+(.*<UserDecryptKey>)(\w+)`, "$1$3$2$3"),
		"not a list of group keys":     edited(`^\{.*`, "{}"),
		"holds another key":            edited(`"group":"sip:`, `"group":"sip:x`),
	} {
		t.Run(want, func(t *testing.T) {
			if err := follow(t, keys.NewKeyring(desk), handler, nil)(); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestItEndsInTheMiddleOfARequest(t *testing.T) {
	asked := make(chan struct{})
	follow(t, keys.NewKeyring(desk), func(_ http.ResponseWriter, r *http.Request) {
		close(asked)
		<-r.Context().Done()
	}, nil)
	<-asked
}

func FuzzGroupReply(f *testing.F) {
	service := realService(f)
	ask := func(path string) []byte {
		answer, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodPost, "http://localhost"+path, nil)
		r.Header.Set(kms.IdentityHeader, string(desk))
		service.ServeHTTP(answer, r)
		return answer.Body.Bytes()
	}
	var reply atomic.Pointer[[]byte]
	genuine := ask(kms.GroupKeysPath)
	reply.Store(&genuine)
	ring := keys.NewKeyring(desk)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == kms.GroupKeysPath {
			_, _ = io.Copy(w, bytes.NewReader(*reply.Load()))
		} else {
			service.ServeHTTP(w, r)
		}
	}))
	f.Cleanup(server.Close)
	attempt := func() {
		ctx, cancel := context.WithCancel(context.Background())
		defer cancel()
		fetch.Follow(ctx, ring, fetch.Options{URL: server.URL, ID: desk}, nil, func(error) { cancel() })
	}
	attempt()
	now := time.Now()
	want, _ := ring.GroupKey(template, now)
	f.Add(genuine)
	f.Add([]byte(`{"keys":[{"group":"sip:a@b","id":1,"from":"2030-01-01T00:00:00Z"}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		reply.Store(&data)
		attempt()
		if got, ok := ring.GroupKey(template, now); ok && got.Secret != want.Secret {
			t.Error("a key that the service never sent is in use")
		}
	})
}

func TestBeingSlowedIsNotBlamedOnTheURL(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		http.Error(w, "too many wrong passwords", http.StatusTooManyRequests)
	}))
	defer server.Close()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	fetch.Follow(ctx, keys.NewKeyring("sip:a@mc.example"), fetch.Options{URL: server.URL, ID: "sip:a@mc.example"}, nil, func(err error) {
		if stop(); err == nil || !strings.HasSuffix(err.Error(), "429 (too many wrong passwords)") {
			t.Errorf("got %v", err)
		}
	})
}
