package version_test

import (
	"os"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"muster/internal/version"
)

func TestPackagerHasTheSameVersion(t *testing.T) {
	text, err := os.ReadFile("../../FyneApp.toml")
	if err != nil {
		t.Fatal(err)
	}
	var app struct{ Details struct{ Version string } }
	if err := toml.Unmarshal(text, &app); err != nil {
		t.Fatal(err)
	}
	if app.Details.Version != version.Number {
		t.Errorf("FyneApp.toml says %q, the programs say %q", app.Details.Version, version.Number)
	}
}
