package drill

import (
	"context"
	"encoding/xml"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"muster/client"
	"muster/internal/systest"
)

// drillPatience bounds a whole drill on a busy machine.
const drillPatience = 3 * time.Minute

// everyStep has what the bundled drills leave out.
const everyStep = `version = 1
title = "Every step"
town = {aliases = ["Rope team"]}
unit = [
  {name = "Engine 4"}, {name = "Engine 1"}, {name = "Medic 2", roams = true},
  {name = "Équipe <7>", tags = ["rope"], at = "School", alias = "Rope team", reply = "anyone.calling"},
]
step = [
  {do = "decline", unit = "Engine 1"},
  {expect = "call", group = "Fire ground", units = ["Engine 4", "Engine 1"], within = "1m"},
  {expect = "end", within = "1m"},
  {do = "lose-coverage", unit = "Engine 4"},
  {do = "alert", unit = "Engine 4"},
  {after = "10s", do = "regain-coverage", unit = "Engine 4"},
  {expect = "acknowledge", unit = "Engine 4", within = "1m"},
  {expect = "call", alert = "Engine 4", within = "1m"},
  {expect = "clear", unit = "Engine 4", within = "1m"},
  {expect = "end", within = "1m"},
  {after = "1s", expect = "call", kind = "normal", priority = 7, units = "Medic 2", must = "Rope team", within = "1m"},
  {do = "lose-coverage", unit = "Medic 2"},
  {expect = "leave", unit = "Medic 2", within = "1m"},
  {do = "regain-coverage", unit = "Medic 2"},
  {expect = "join", unit = "Medic 2", within = "1m"},
  {do = "say", unit = "Équipe <7>"},
]
`

func startDrill(t *testing.T, options Options) (*Town, *Dispatcher) {
	t.Helper()
	town, err := Start(options)
	must(t, err)
	t.Cleanup(town.Close)
	desk, err := town.SignIn(t.Context())
	must(t, err)
	t.Cleanup(desk.Close)
	return town, desk
}

func perform(t *testing.T, d *Drill) Result {
	t.Helper()
	town, desk := startDrill(t, Options{Drill: d, Speed: 50})
	ctx, cancel := context.WithTimeout(t.Context(), drillPatience)
	defer cancel()
	run := town.Begin()
	err := run.Perform(ctx, desk.Do)
	result := run.Result()
	if err != nil || !result.Passed() {
		t.Fatalf("%v\n%s", err, strings.Join(mapped(result.Events, Event.String), "\n"))
	}
	return result
}

func sameSpeech(a, b [][]byte) bool { return slices.EqualFunc(a, b, slices.Equal) }

func TestEveryKindOfStep(t *testing.T) {
	t.Parallel()
	result := perform(t, mustParse(t, everyStep))
	for _, want := range []string{"Engine 1 declines the call", "Medic 2 drops out of the call", "Engine 4 is back in coverage"} {
		if !slices.ContainsFunc(result.Events, func(e Event) bool { return e.Text == want }) {
			t.Errorf("the timeline lacks %q", want)
		}
	}
	// The alert waited for coverage.
	if a := result.Acknowledge; !a.Done || a.Took < 10*time.Second {
		t.Errorf("acknowledged: %+v", a)
	}
	words, err := storedClip("anyone.calling")
	must(t, err)
	if all := result.Transmissions; len(all) != 1 || all[0].Name != "Équipe <7>" || all[0].Dispatcher || !sameSpeech(all[0].Frames, words) {
		t.Errorf("%d transmissions, and not just the unit's reply", len(all))
	}
}

func TestTheResultHasEachTransmissionOnceAndWhole(t *testing.T) {
	t.Parallel()
	d, err := Find("firefighter-down")
	must(t, err)
	result := perform(t, d)
	var got []string
	for _, said := range result.Transmissions {
		for _, name := range []string{"dispatch.help", "engine4.mayday", "rescue3", "engine4.found"} {
			if words, _ := storedClip(name); sameSpeech(said.Frames, words) && said.Dispatcher == (name == "dispatch.help") {
				got = append(got, said.Name+": "+name)
			}
		}
	}
	if want := []string{"Dispatch: dispatch.help", "Engine 4: engine4.mayday", "Rescue 3: rescue3", "Engine 4: engine4.found"}; !slices.Equal(got, want) {
		t.Errorf("whole among the %d: %q", len(result.Transmissions), got)
	}
	if a, w := result.Acknowledge, result.FirstWords; !a.Done || !w.Done || w.Took < a.Took {
		t.Errorf("acknowledged %+v, first words %+v", a, w)
	}
}

// lack returns what the judge finds wanting in an expectation now.
func (r *Run) lack(index int) string {
	r.mu.Lock()
	defer r.mu.Unlock()
	_, lack := r.examine(r.checks[index], r.checks[:index], r.now())
	return lack
}

func TestAWrongCallIsNamedForWhatIsWrongWithIt(t *testing.T) {
	t.Parallel()
	const town = `version = 1
title = "Wrong"
unit = [{name = "Engine 4", at = "School"}, {name = "Medic 2", at = "Hospital"}, {name = "Signal Box"}]
[[step]]
expect = "call"
within = "1h"
`
	engine, medic, box := Party{ID: idOf("engine4")}, Party{ID: idOf("medic2")}, Party{ID: idOf("signalbox")}
	for want, c := range map[string]struct {
		expected string
		placed   []Party
	}{
		"the call did not reach Medic 2":                  {`units = ["Engine 4", "Medic 2"]`, []Party{engine}},
		"the call should have left out Medic 2":           {"units = 'Engine 4'\nspare = 'Medic 2'", []Party{engine, medic}},
		"it was a normal call; its priority was below 9":  {"units = 'Engine 4'\nkind = 'emergency'\npriority = 9", []Party{engine}},
		"the call was not encrypted":                      {"units = 'Engine 4'\nencrypted = true", []Party{engine}},
		"the call was not to an area":                     {"units = 'Engine 4'\narea = 'Mill End'", []Party{engine}},
		"the call was not to the group Fire ground":       {"group = 'Fire ground'", []Party{engine}},
		"the call did not reach Signaller by alias":       {"aliases = 'Signaller'", []Party{box}},
		"no acknowledgement was required of Engine 4 and": {"must = ['Engine 4', 'Medic 2']", []Party{engine, medic}},
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			town, desk := startDrill(t, Options{Drill: mustParse(t, town+c.expected)})
			run := town.Begin()
			must(t, desk.Do(systest.Context(t), Move{Kind: MoveCall, Call: CallPlan{Units: c.placed}}))
			systest.Eventually(t, "the flaw", func() bool { return strings.HasPrefix(run.lack(0), want) })
			if e := run.Progress().Expectations[0]; e.State != Pending {
				t.Errorf("it is %+v", e)
			}
		})
	}
}

func TestLateIsMissedAndTheTimelineWaitsForIt(t *testing.T) {
	t.Parallel()
	d := mustParse(t, "patience = '1h'\n"+preamble+"expect = 'call'\nunits = 'Engine 4'\nwithin = '50ms'\nhint = 'Call it'")
	town, desk := startDrill(t, Options{Drill: d})
	run := town.Begin()
	systest.Eventually(t, "the miss", func() bool { return run.Progress().Expectations[0].State == Missed })
	if p := run.Progress(); p.Over || p.Hint != "Call it" || p.Expectations[0].Message != "not done within 0.1 s: no call reached any unit" {
		t.Errorf("got %+v", p)
	}
	must(t, desk.Do(systest.Context(t), d.Script[0]))
	systest.Eventually(t, "the end", func() bool { return run.Progress().Over })
	if r := run.Result(); r.Passed() || !r.Finished || !r.Expectations[0].Done || !strings.HasPrefix(r.Expectations[0].Message, "done in ") {
		t.Errorf("got %+v", r.Expectations)
	}
}

func TestClearingOrEndingBeforeTheReportIsMissed(t *testing.T) {
	t.Parallel()
	d := mustParse(t, `version = 1
title = "Too soon"
unit = [{name = "Engine 4"}]
step = [
  {do = "alert", unit = "Engine 4"},
  {expect = "call", alert = "Engine 4", within = "1m"},
  {after = "1s", do = "say", unit = "Engine 4"},
  {expect = "clear", unit = "Engine 4", within = "1m"},
  {expect = "end", within = "1m"},
]`)
	town, desk := startDrill(t, Options{Drill: d})
	run := town.Begin()
	systest.Eventually(t, "the alert", func() bool { return run.Progress().Expectations[0].Open })
	run.Pause()
	for _, move := range d.Script {
		must(t, desk.Do(systest.Context(t), move))
	}
	systest.Eventually(t, "the unit's news of it", func() bool {
		run.mu.Lock()
		defer run.mu.Unlock()
		return run.seen.alarmOf(d.steps[0].unit.ID).cleared.done && len(run.seen.calls) == 1 && !run.seen.calls[0].running()
	})
	run.Resume()
	systest.Eventually(t, "the end", func() bool { return run.Progress().Over })
	for _, e := range run.Result().Expectations[1:] {
		if e.State != Missed || e.Message != "done too soon, before Engine 4 had reported" {
			t.Errorf("got %+v", e)
		}
	}
}

func TestTheTrainersGuideHasADrillThatPasses(t *testing.T) {
	t.Parallel()
	guide, err := os.ReadFile("../../docs/training.md")
	must(t, err)
	_, rest, _ := strings.Cut(string(guide), "```toml\n")
	text, _, _ := strings.Cut(rest, "```")
	perform(t, mustParse(t, text))
}

func TestPauseHoldsTheClockAndTheUnitsAndStopEnds(t *testing.T) {
	t.Parallel()
	d := mustParse(t, preamble+"do = 'drive'\nunit = 'Engine 4'\nto = 'Lakeside'\nkmh = 1\n[[step]]\n"+oneCall)
	town, _ := startDrill(t, Options{Drill: d, Speed: 20})
	where := func() client.Point { return *town.Units()[0].Position }
	start := where()
	run := town.Begin()
	systest.Eventually(t, "driving", func() bool { return where() != start })
	run.Pause()
	held := run.Progress()
	time.Sleep(10 * heartbeat) // time in which nothing may happen
	if now := run.Progress(); now.Clock != held.Clock || !now.Paused {
		t.Errorf("from %+v to %+v", held, now)
	}
	stood := where()
	run.Resume()
	systest.Eventually(t, "driving on", func() bool { return where() != stood && run.Progress().Clock > held.Clock })
	run.Stop()
	<-run.Done()
	if r := run.Result(); r.Finished || r.Passed() || r.Expectations[0].State != Pending || town.Begin() != run {
		t.Errorf("got %+v", r)
	}
}

func TestTheSeedDecidesWhereUnitsStart(t *testing.T) {
	d := mustParse(t, preamble+oneCall)
	at := func(seed uint64) client.Point {
		f, err := newFleet(d.plan, seed)
		must(t, err)
		return f[idOf("engine4")].at
	}
	if first := at(5); first != at(5) || first == at(6) {
		t.Errorf("%v, %v and %v", first, at(5), at(6))
	}
}

func TestATrainersOwnMap(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	must(t, os.WriteFile(filepath.Join(folder, "Quay.geojson"), []byte(`{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"kind":"area","name":"Quay, east"},
		"geometry":{"type":"Polygon","coordinates":[[[-3,53],[-2.99,53],[-2.99,53.01],[-3,53.01],[-3,53]]]}}]}`), 0o600))
	d, err := parse(filepath.Join(folder, "own.toml"), []byte(`version = 1
title = "Own map"
town = {map = '.\quay.geojson'}
unit = [{name = "Engine 4", at = "53.02, -2.995"}, {name = "Medic 2", at = "53.03, -2.995"}]
step = [
  {do = "drive", unit = "Engine 4", to = "Quay, east", kmh = 300},
  {expect = "call", area = "Quay, east", units = "Engine 4", spare = "Medic 2", within = "1m"},
]`))
	must(t, err)
	perform(t, d)
}

func TestJUnitKeepsTextAsText(t *testing.T) {
	result := Result{Name: `a"<b>`, Events: []Event{{Text: "]]>\x01"}}, Expectations: []Expectation{
		{Text: "Call <A> & B", State: Missed, Message: `no "call"`}, {Text: "Talk", State: Met}, {Text: "End", State: Pending},
	}}
	var text strings.Builder
	must(t, result.WriteJUnit(&text))
	must(t, xml.Unmarshal([]byte(text.String()), new(junitReport)))
	for _, want := range []string{
		`<testsuite name="a&#34;&lt;b&gt;" tests="4" failures="1" errors="1" time="0.000" skipped="1"`,
		`<testcase name="01 Call &lt;A&gt; &amp; B"`, `<failure message="no &#34;call&#34;">`, `<error message="it was stopped">`,
	} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("no %s in\n%s", want, &text)
		}
	}
}
