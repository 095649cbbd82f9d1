package monitor

import (
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"muster/internal/promise"
	"muster/internal/server"
	"muster/internal/version"
)

func TestPromisedRoutes(t *testing.T) {
	promise.Keep(t, "routes-monitor", slices.Collect(maps.Keys(listen(t).routes(nil))))
}

func TestPromisedMetrics(t *testing.T) {
	m := listen(t)
	m.stats = func() server.Stats { return server.Stats{} }
	page := httptest.NewRecorder()
	m.web.Handler.ServeHTTP(page, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	var lines []string
	for line := range strings.Lines(strings.ReplaceAll(page.Body.String(), version.Number+`"}`, `VERSION"}`)) {
		switch words := strings.Fields(line); {
		case strings.HasPrefix(line, "# TYPE muster_"):
			lines = append(lines, words[2]+" is a "+words[3])
		case strings.HasPrefix(line, "muster_") && !strings.Contains(line, "_bucket{") && strings.Contains(line, "{"):
			lines = append(lines, words[0])
		}
	}
	for _, bound := range buckets {
		lines = append(lines, fmt.Sprint("histograms have the bound ", bound))
	}
	promise.Keep(t, "metrics", lines)
}
