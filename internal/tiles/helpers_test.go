package tiles

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"
)

const secret = "S3CRETKEY"

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func colourOf(k key) color.RGBA { return color.RGBA{uint8(k.z), uint8(k.x), uint8(k.y), 255} }

func flatPNG(width, height int, c color.RGBA) []byte {
	img := image.NewRGBA(image.Rect(0, 0, width, height))
	draw.Draw(img, img.Rect, image.NewUniform(c), image.Point{}, draw.Src)
	var out bytes.Buffer
	_ = png.Encode(&out, img) // a buffer does not fail
	return out.Bytes()
}

// mock is a tile server whose tiles have their own numbers as their colour.
type mock struct {
	*httptest.Server
	mu    sync.Mutex
	asked []key
}

// newMock lets intercept answer in the tile's place, by returning true.
func newMock(t *testing.T, intercept func(http.ResponseWriter, *http.Request, key) bool) *mock {
	m := &mock{}
	m.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var k key
		if _, err := fmt.Sscanf(r.URL.Path, "/%d/%d/%d.png", &k.z, &k.x, &k.y); err != nil || !strings.HasPrefix(r.UserAgent(), "Muster/") {
			t.Errorf("%s asked for %s", r.UserAgent(), r.URL)
		}
		m.mu.Lock()
		m.asked = append(m.asked, k)
		m.mu.Unlock()
		if intercept == nil || !intercept(w, r, k) {
			_, _ = w.Write(flatPNG(256, 256, colourOf(k)))
		}
	}))
	t.Cleanup(m.Close)
	return m
}

func (m *mock) requests() []key {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Clone(m.asked)
}

func (m *mock) template(t *testing.T) *Template {
	template, err := ParseTemplate(m.URL + "/{z}/{x}/{y}.png?key=" + secret)
	must(t, err)
	return template
}

// rig is a running layer whose clock stands still.
type rig struct {
	*Layer
	t       *testing.T
	changed chan struct{}
	elapsed atomic.Int64
	stop    func()
}

func start(t *testing.T, config Config, changes ...func(*Layer)) *rig {
	r := &rig{t: t, changed: make(chan struct{}, 1)}
	config.OnChange = func() {
		select {
		case r.changed <- struct{}{}:
		default:
		}
	}
	r.Layer = NewLayer(config)
	r.now = func() time.Time { return time.Unix(1_700_000_000, r.elapsed.Load()) }
	for _, change := range changes {
		change(r.Layer)
	}
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { r.Run(ctx) })
	r.stop = func() { cancel(); running.Wait() }
	t.Cleanup(r.stop)
	return r
}

func (r *rig) look(k key) *image.RGBA { return r.Tiles(k.z, image.Rect(k.x, k.y, k.x+1, k.y+1))[0] }

func (r *rig) await(what string, holds func() bool) {
	r.t.Helper()
	for timeout := time.After(30 * time.Second); !holds(); {
		select {
		case <-r.changed:
		case <-timeout:
			r.t.Fatalf("gave up waiting for %s; problems: %v", what, r.Problems())
		}
	}
}

// shows waits until the place of k has a colour.
func (r *rig) shows(k key, want color.RGBA) (tile *image.RGBA) {
	r.t.Helper()
	r.await(fmt.Sprint(want, " at ", k), func() bool {
		tile = r.look(k)
		return tile != nil && tile.RGBAAt(tile.Rect.Min.X, tile.Rect.Min.Y) == want
	})
	return tile
}

func (r *rig) complains(k key, want string) {
	r.t.Helper()
	r.look(k)
	r.await(want, func() bool { return strings.Contains(fmt.Sprint(r.Problems()), want) })
	if text := fmt.Sprint(r.Problems()); strings.Contains(text, secret) {
		r.t.Errorf("the key is in %s", text)
	}
}
