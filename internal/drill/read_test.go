package drill

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"muster/assets"
	"muster/internal/promise"
	"muster/internal/server/config"
)

// preamble has seven lines.
const preamble = `version = 1
title = "Test"
[[unit]]
name = "Engine 4"
[[unit]]
name = "Tanker 31"
[[step]]
`

const oneCall = "expect = 'call'\nunits = 'Engine 4'\nwithin = '1m'\n"

func mustParse(t *testing.T, text string) *Drill {
	t.Helper()
	d, err := parse("test.toml", []byte(text))
	must(t, err)
	return d
}

func TestMistakesNameFileLineAndWhatWasMeant(t *testing.T) {
	then := "\n[[step]]\n" + oneCall
	for text, want := range map[string]string{
		"do = 'alert'\nunit = 'Engnie 4'" + then:                                `9: step.unit: unknown unit "Engnie 4"; did you mean "Engine 4"?`,
		"do = 'alert'\nunit = 'Medic 2'" + then:                                 `9: step.unit: unknown unit "Medic 2"; choose from Engine 4, Tanker 31`,
		"do = 'alret'\nunit = 'Engine 4'" + then:                                `8: step.do: unknown step "alret"; did you mean "alert"?`,
		"do = 'talk'\nunit = 'Engine 4'" + then:                                 `8: step.do: unknown step "talk"; did you mean "say" for a unit, or expect = "talk" for the dispatcher?`,
		"do = 'Emergency'\nunit = 'Engine 4'" + then:                            `8: step.do: unknown step "Emergency"; did you mean "alert"?`,
		"expect = 'acnowledge'":                                                 `8: step.expect: unknown expectation "acnowledge"; did you mean "acknowledge"?`,
		"do = 'say'\nunit = 'Engine 4'\nclip = 'engine4.maday'" + then:          `10: step.clip: unknown clip "engine4.maday"; did you mean "engine4.mayday"?`,
		"do = 'say'\nunit = 'Engine 4'\nclip = 'help.mp3'" + then:               `10: step.clip: unknown clip "help.mp3"; a clip of your own is a file that ends in .wav`,
		"do = 'say'\nunit = 'Engine 4'\nclip = 'help.wav'" + then:               `10: step.clip: there is no file help.wav`,
		"do = 'drive'\nunit = 'Engine 4'\nto = 'Hospitl'" + then:                `10: step.to: unknown place "Hospitl"; did you mean "Hospital"?`,
		"do = 'drive'\nunit = 'Engine 4'\nto = '148.1, 207'" + then:             `10: step.to: "148.1, 207" is no landmark, area or position`,
		"do = 'take-alias'\nunit = 'Engine 4'\nalias = 'Signaler'" + then:       `10: step.alias: unknown alias "Signaler"; did you mean "Signaller"?`,
		"do = 'alert'\nunit = 'Tanker 31'" + then:                               `9: step.unit: Tanker 31 is a partner's unit`,
		oneCall + "after = 'soon'":                                              `11: step.after: "soon" is not a duration such as`,
		oneCall + "after = 5":                                                   `11: step.after: must be a duration such as`,
		oneCall + "after = 5s":                                                  `11: after: not valid TOML`,
		oneCall + "encripted = true":                                            `11: step.encripted: unknown key; did you mean "encrypted"?`,
		oneCall + "spare = 'Engine 4'":                                          `11: step.spare: Engine 4 is among the units too`,
		oneCall + "group = 'Police'\narea = 'Old town'":                         `7: step: a call names whom it is for in one way`,
		oneCall + "do = 'alert'":                                                `7: step: a step has do or expect, not both`,
		"expect = 'call'\nunits = 'Engine 4'":                                   `7: step.within: is missing`,
		"expect = 'acknowledge'\nunit = 'Engine 4'\nwithin = '1s'":              `9: step.unit: no earlier step has Engine 4 raise an alert`,
		"expect = 'talk'\nwithin = '1s'":                                        `7: step: no earlier step expects a call`,
		"hint = 'Relax'":                                                        `7: step: no step has expect`,
		oneCall + "[[unit]]\nname = 'Medik 2'":                                  `12: unit.name: the town has no unit "Medik 2", and a new one needs tags; did you mean "Medic 2"?`,
		oneCall + "[[unit]]\nname = 'ENGINE4'":                                  `12: unit.name: the drill has a unit "ENGINE4" already`,
		oneCall + "[town]\nmap = 'nowhere.geojson'":                             `12: town.map: there is no file nowhere.geojson`,
		oneCall + "[[step]]\nexpect = 'abandon'\nwithin = '9s'":                 `11: step: a call is abandoned only with ack_policy = "abandon"`,
		oneCall + strings.Repeat("[[step]]\nhint = 'More'\n", maxSteps):         `2009: step: a drill may have 1000 steps at most`,
		oneCall + "[[unit]]\nname = 'Ladder 2'\nalias = 'Safety officer'\nx= 1": `14: unit.x: unknown key`,
	} {
		_, err := parse("test.toml", []byte(preamble+text))
		if found, ok := errors.AsType[*config.Error](err); !ok || len(found.Mistakes) != 1 || !strings.HasPrefix(err.Error(), "test.toml:"+want) {
			t.Errorf("%.80q\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestAMisspeltUnitIsOneMistake(t *testing.T) {
	_, err := parse("test.toml", []byte(preamble+"do = 'alert'\nunit = 'Medic 2'\n"+
		"[[step]]\nexpect = 'acknowledge'\nunit = 'Medc 2'\nwithin = '1m'\n"+
		"[[step]]\ndo = 'drive'\nunit = 'Medic 2'\nto = 'Hospital'\n"+
		"[[step]]\nexpect = 'call'\narea = 'Old town'\ntags = 'medic'\nunits = 'Medic 2'\nwithin = '1m'\n"+
		"[[unit]]\nname = 'Medc 2'\nroams = true"))
	if want := `test.toml:25: unit.name: the town has no unit "Medc 2", and a new one needs tags; did you mean "Medic 2"?`; fmt.Sprint(err) != want {
		t.Errorf("got %v", err)
	}
}

func TestOnePassFindsEveryMistake(t *testing.T) {
	_, err := parse("test.toml", []byte(preamble+"do = 'jump'\n[[step]]\nexpect = 'call'\nunits = ['Nobody']\nwithin = 'now'"))
	found, _ := errors.AsType[*config.Error](err)
	if found == nil || !slices.Equal(mapped(found.Mistakes, func(m config.Mistake) int { return m.Line }), []int{8, 11, 12}) {
		t.Errorf("got %v", err)
	}
}

func TestANewerVersionIsRefusedUnread(t *testing.T) {
	_, err := parse("test.toml", []byte("version = 2\nscenes = 3\n"))
	if want := "test.toml:1: version: the file has version 2 and this program reads version 1; use a newer Muster"; fmt.Sprint(err) != want {
		t.Errorf("got %v", err)
	}
}

func TestADrillSavedByNotepadReadsTheSame(t *testing.T) {
	clean := strings.Replace(preamble, "Test", "Übung – Süd", 1) + oneCall
	windows := strings.ReplaceAll(clean, "\n", "\r\n")
	wide := func(order binary.AppendByteOrder) (data []byte) {
		for _, unit := range utf16.Encode([]rune("\ufeff" + windows)) {
			data = order.AppendUint16(data, unit)
		}
		return data
	}
	want := mustParse(t, clean)
	for form, data := range map[string][]byte{
		"UTF-8": []byte(windows), "UTF-8 with BOM": []byte("\ufeff" + windows), "UTF-16 LE": wide(binary.LittleEndian), "UTF-16 BE": wide(binary.BigEndian),
		"ANSI": []byte(strings.NewReplacer("Ü", "\xdc", "–", "\x96", "ü", "\xfc").Replace(windows)),
	} {
		got, err := parse("test.toml.txt", data)
		if err != nil {
			t.Errorf("%s: %v", form, err)
		} else if got.Name != "test" || got.Title != "Übung – Süd" || !reflect.DeepEqual(got.Script, want.Script) || (len(got.Warnings) > 0) != (form == "ANSI") {
			t.Errorf("%s: read %q, %q, with the warnings %q", form, got.Name, got.Title, got.Warnings)
		}
	}
}

func TestOtherCodePagesAndDamagedTextAreRefused(t *testing.T) {
	for _, title := range []string{"\xcf\xee\xe6\xe0\xf0", "Süd \xfc"} {
		_, err := parse("test.toml", []byte(strings.Replace(preamble, "Test", title, 1)+oneCall))
		if err == nil || !strings.HasPrefix(err.Error(), "test.toml:2: ") || !strings.HasSuffix(err.Error(), "save the file as UTF-8") {
			t.Errorf("%q: %v", title, err)
		}
	}
}

func TestNamesMayBeInAnyCase(t *testing.T) {
	got := mustParse(t, preamble+"expect = 'CALL'\nkind = 'Imminent peril'\narea = 'north YARD'\ntags = 'Fire'\nunits = ['engine4']\nwithin = '1 M'").Script[0].Call
	if got.Kind != "imminent-peril" || got.Criteria() != "area:North yard, tag:fire" {
		t.Errorf("got %+v", got)
	}
}

func TestTheScriptFollowsFromTheExpectations(t *testing.T) {
	for name, want := range map[string]string{
		"firefighter-down":    "acknowledge call talk clear end",
		"chemical-leak":       "call talk change-area talk end call+speech",
		"roll-call-abandoned": "call call talk end",
	} {
		d, err := Find(name)
		must(t, err)
		got := mapped(d.Script, func(m Move) string {
			if m.Kind == MoveCall && m.Speech != nil {
				return "call+speech"
			}
			return string(m.Kind)
		})
		if strings.Join(got, " ") != want {
			t.Errorf("%s: %v", name, got)
		}
	}
}

func TestEveryFileInAssetsIsBundled(t *testing.T) {
	files, err := assets.Drills.ReadDir("drills")
	must(t, err)
	drills, err := Bundled()
	must(t, err)
	if len(drills) != len(files) {
		t.Errorf("%d drills of %d files", len(drills), len(files))
	}
	if _, err := Find("rol-call"); !errors.Is(err, ErrNotFound) || !strings.HasSuffix(err.Error(), `did you mean "roll-call"?`) {
		t.Errorf("got %v", err)
	}
}

func TestALongFileIsRefusedUnparsed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "long.toml")
	must(t, os.WriteFile(path, make([]byte, maxFileSize+1), 0o600))
	if _, err := Find(path); err == nil || !strings.Contains(err.Error(), "limit of 1 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestTheManualsExampleIsTheSample(t *testing.T) {
	sample, err := os.ReadFile(promise.Sample("drill/flood.toml"))
	must(t, err)
	manual, err := os.ReadFile("../../docs/drills.md")
	must(t, err)
	if !strings.Contains(string(manual), string(sample)) {
		t.Error("docs/drills.md does not hold testdata/formats/drill/flood.toml")
	}
}

// FuzzDrill holds that any text gives mistakes with lines, or else a drill that a server and the fleet both take.
func FuzzDrill(f *testing.F) {
	for _, name := range bundled {
		text, _ := Source(name)
		f.Add(text)
	}
	f.Add([]byte(everyStep))
	folder := f.TempDir()
	areas, _ := assets.Town.ReadFile(mapFile)
	if err := os.WriteFile(filepath.Join(folder, AreasFile), areas, 0o600); err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if strings.ContainsAny(string(data), `/\`) {
			t.Skip("it could name a file outside the folder")
		}
		d, err := parse(filepath.Join(folder, "fuzz.toml"), data)
		if err != nil {
			if found, ok := errors.AsType[*config.Error](err); !ok || found.Mistakes[0].Line < 1 {
				t.Fatalf("no line in %v", err)
			}
			return
		}
		if len(d.goals()) == 0 {
			t.Fatal("it expects nothing")
		}
		_, err = newFleet(d.plan, 1)
		must(t, err)
		system, _, err := d.Configuration()
		must(t, err)
		_, err = config.Parse(filepath.Join(folder, "system.toml"), system)
		must(t, err)
	})
}
