package settings_test

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
	"time"

	"muster/internal/atomicfile"
	"muster/internal/promise"
	"muster/internal/secret"
	"muster/internal/settings"
)

var sampleRoster = promise.Sample("roster-aa58b466713a31cf.json")

func folderWith(t *testing.T, name, content string) (dir, path string) {
	t.Helper()
	dir = t.TempDir()
	path = filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return dir, path
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q, %v; want %q", path, got, err, want)
	}
}

func TestSampleOpensAndSurvivesSaving(t *testing.T) {
	want := settings.Settings{
		Profiles: []settings.Profile{
			{Key: "k3x7q2mfa5bd", Name: "Control room", Server: "127.0.0.1:25060", ID: "sip:desk1@mc.example", PasswordIn: secret.InFile},
			{Key: "p6wz4nc2hr7t", Name: "Standby", Server: "127.0.0.1:5060", ID: "sip:desk2@mc.example", Transport: "udp", PSI: "sip:ptt@mc.example", XCAP: "http://127.0.0.1:8080/xcap"},
		},
		LastUsed: "k3x7q2mfa5bd",
		Sound: settings.Sound{
			Microphone: settings.Device{ID: "pulse:headset.mono", Name: "Kopfhörer"}, Speaker: settings.Device{ID: "pulse:headset.stereo", Name: "Kopfhörer"},
			SecondSpeaker: settings.Device{ID: "pulse:desk.stereo", Name: "Desk speaker"}, SecondVolumeDB: -6,
		},
		Hands:     settings.Hands{Key: "F12", PedalPort: "COM3", PedalInvert: true, Toggle: true},
		Display:   settings.Display{Theme: settings.Dark, TextSize: 110, SidePane: 300, CallsPane: 400, FootPane: 150, Width: 1600, Height: 900},
		Recording: settings.Recording{KeepDays: 90, KeepGiB: 10},
		Map:       settings.Map{TileURL: "http://127.0.0.1:8081/{z}/{x}/{y}.png", Attribution: "© County survey", MBTiles: "county.mbtiles", Areas: "beats.geojson"},
	}
	copied := t.TempDir()
	if err := settings.Write(copied, want); err != nil {
		t.Fatal(err)
	}
	for _, dir := range []string{filepath.Dir(promise.Sample("settings.json")), copied} {
		if got, mended, err := settings.Read(dir); err != nil || mended != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, mended %v, %v", dir, got, mended, err)
		}
	}
}

func TestWhatIsMissingHasItsDefault(t *testing.T) {
	dir, _ := folderWith(t, "settings.json", "\ufeff{\"version\": 1,\r\n\"display\": {\"theme\": \"LIGHT\"}}\r\n")
	want := settings.Default()
	want.Display.Theme = settings.Light
	if got, mended, err := settings.Read(dir); err != nil || mended != nil || !reflect.DeepEqual(got, want) || !got.Sound.LevelControl || !got.Recording.On {
		t.Errorf("got %+v, mended %v, %v", got, mended, err)
	}
}

func TestValuesOutOfRangeAreMended(t *testing.T) {
	dir, _ := folderWith(t, "settings.json", `{"version": 1, "last_used": "gone", "profiles": [{"key": "a", "name": "A"}, {"key": "a", "name": "a", "password_in": "file"}],
		"display": {"theme": "pink", "text_size": 900, "width": 1}, "hands": {"key": "Q"}, "recording": {"keep_days": -1}}`)
	got, mended, err := settings.Read(dir)
	if want := []string{"text_size", "width", "keep_days", "theme", "key", "profiles", "last_used"}; err != nil || !slices.Equal(mended, want) {
		t.Fatalf("mended %v, %v", mended, err)
	}
	if got.Display.TextSize != 150 || got.Display.Width != 640 || got.Recording.KeepDays != 0 || got.Hands.Key != "" || got.LastUsed != "" {
		t.Errorf("got %+v", got)
	}
	if twin := got.Profiles[1]; twin.Key == "a" || twin.Name != "a (2)" || twin.PasswordIn != secret.Nowhere {
		t.Errorf("the second profile is %+v", twin)
	}
}

func TestTwoConsolesInOneFolderKeepEachOthersChanges(t *testing.T) {
	dir, start := t.TempDir(), settings.Default()
	start.Profiles = []settings.Profile{{Key: "a", Name: "Deleted by one"}, {Key: "b", Name: "Old name"}}
	one, other := start, start
	one.Profiles, one.Hands.Toggle = []settings.Profile{start.Profiles[1], {Key: "c", Name: "Added by one"}}, true
	other.Profiles, other.Display.Width = []settings.Profile{start.Profiles[0], {Key: "b", Name: "New name"}}, 1000
	if err := errors.Join(settings.Write(dir, start), settings.Update(dir, start, one), settings.Update(dir, start, other)); err != nil {
		t.Fatal(err)
	}
	got, _, _ := settings.Read(dir)
	if !slices.Equal(got.Profiles, []settings.Profile{other.Profiles[1], one.Profiles[1]}) || !got.Hands.Toggle || got.Display.Width != 1000 {
		t.Errorf("got %+v", got)
	}
}

func TestNewerFilesAreLeftAlone(t *testing.T) {
	const newer = `{"version": 2, "profiles": 7, "units": 7}`
	dir, path := folderWith(t, "settings.json", newer)
	if err := settings.Write(dir, settings.Default()); !errors.Is(err, atomicfile.ErrNewer) {
		t.Errorf("settings: %v", err)
	}
	wantContent(t, path, newer)
	dir, path = folderWith(t, filepath.Base(sampleRoster), newer)
	if err := settings.WriteRoster(dir, settings.Roster{User: "sip:desk1@mc.example"}); !errors.Is(err, atomicfile.ErrNewer) {
		t.Errorf("roster: %v", err)
	}
	wantContent(t, path, newer)
}

func TestDamagedFilesAreSetAside(t *testing.T) {
	const cut, badID = `{"version": 1, "prof`, `{"version": 1, "units": [{"id": "no id"}]}`
	dir, _ := folderWith(t, "settings.json", cut)
	aside, _ := settings.MakeRoom(dir)
	wantContent(t, aside, cut)
	dir, _ = folderWith(t, filepath.Base(sampleRoster), badID)
	_, aside, _ = settings.ReadRoster(dir, "sip:desk1@mc.example")
	wantContent(t, aside, badID)
}

func TestSampleRosterOpensForItsUserAlone(t *testing.T) {
	want := settings.Roster{User: "sip:desk1@mc.example", Source: "units.xlsx", Imported: time.Date(2026, 3, 4, 14, 30, 0, 0, time.UTC), Units: []settings.Unit{
		{ID: "sip:0042@mc.example", Name: "Löschzug 42", Tags: []string{"fire", "north"}}, {ID: "sip:relief@mc.example"},
	}}
	if got, _, err := settings.ReadRoster(filepath.Dir(sampleRoster), want.User); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, _, err := settings.ReadRoster(filepath.Dir(sampleRoster), "sip:desk2@mc.example"); err != nil || got.Units != nil {
		t.Errorf("another user got %+v, %v", got, err)
	}
}

func TestAnIPAddressWithoutAPortGets5060(t *testing.T) {
	for typed, want := range map[string]string{
		"mc.example": "mc.example", "10.0.0.1:25060": "10.0.0.1:25060", "::1": "[::1]:5060", "[::1]": "[::1]:5060", "[::1]:7": "[::1]:7", "": "",
	} {
		if got := settings.WithPort(typed, ""); got != want {
			t.Errorf("%q: got %q, want %q", typed, got, want)
		}
	}
}
