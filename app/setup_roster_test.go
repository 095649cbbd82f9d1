package app_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"muster/app"
	"muster/app/apptest"
	"muster/internal/roster"
	"muster/internal/systest"
)

func rosterFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "units.csv")
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func TestARosterIsPreviewedImportedReplacedAndRemoved(t *testing.T) {
	c := signIn(t, systest.Start(t))
	c.Tap("import")
	typeIn(c, "import:path", rosterFile(t, "URI;Call sign\n007;A Boat\n008;A Crane\n007;Twin\nno id;Bad\n"))
	c.AwaitIn("import:rows", "sip:007@mc.example", "A Boat", "new")
	c.AwaitText("CSV with semicolons")
	c.Tap("import:show:problems")
	c.AwaitIn("import:rows", "4", "line 2", "5", "no id")
	c.AwaitIn("import:go", "Import the 2 good rows")
	c.Tap("import:go")
	c.AwaitText("In use: 2 units from units.csv")

	c.Drop(rosterFile(t, "nothing;useful\n1;2\n"))
	c.AwaitIn("import:outcome", "Nothing was imported")
	c.Drop(rosterFile(t, "URI,Name\n007,A Barge\n009,A Digger\n"))
	c.AwaitText("1 new, 1 changed, 0 the same, 1 removed")
	c.Tap("import:cancel")
	c.AwaitGone("import:go")
	c.Tap("sheet:close")
	c.AwaitIn(unit("007"), "A Boat", "not listed by the server")

	c.Tap("import")
	c.Tap("import:remove")
	tapWhenShown(c, "import:remove:confirm")
	c.AwaitIn("import:outcome", "You removed")
	c.Tap("sheet:close")
	c.AwaitGone(unit("007"))
}

func TestPreviewSaysWhichUnitsTheServerLacks(t *testing.T) {
	c := signIn(t, systest.Start(t))
	c.Drop(rosterFile(t, "URI\nengine1\n007\n008\n"))
	c.AwaitText("This adds 2 units to this desk’s list. The server lists 1 already. The server does not list 2")
}

func TestARosterIsBrowsedForByKeyboard(t *testing.T) {
	path := rosterFile(t, "URI\n007\n")
	must(t, os.WriteFile(filepath.Join(filepath.Dir(path), "a.png"), nil, 0o600))
	must(t, os.Mkdir(filepath.Join(filepath.Dir(path), "old"), 0o700))
	c := signIn(t, systest.Start(t))
	c.Tap("import")
	fillIn(c, "import:path", filepath.Join(filepath.Dir(path), "old"))
	c.Tap("import:browse")
	c.AwaitText("No folder and no file")
	c.Tap("files:up")
	c.AwaitIn("files", "old units.csv")
	c.Window().Canvas().Focus(c.Find("files").(fyne.Focusable))
	c.Key(fyne.KeyDown)
	c.Key(fyne.KeyReturn)
	c.AwaitIn("import:go", "Import 1 unit")
}

func TestAnImportThatCannotBeStoredChangesNothing(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "roster-aa58b466713a31cf.json"), []byte(`{"version": 9}`), 0o600))
	c := signIn(t, systest.Start(t), func(config *app.Config) { config.Dir = dir })
	c.AwaitIn("log", "The imported roster is not used")
	c.Drop(rosterFile(t, "URI,Name\n007,A Boat\n"))
	tapWhenShown(c, "import:go")
	c.AwaitIn("import:outcome", "Nothing has changed", "newer Muster")
	c.Tap("sheet:close")
	wantAbsent(t, c, unit("007"))
}

func TestTheLargestRosterIsPreviewedToItsEnd(t *testing.T) {
	var rows strings.Builder
	rows.WriteString("URI\n")
	for n := range roster.MaxRows - 1 {
		fmt.Fprintf(&rows, "u%d\n", n+1)
	}
	c := signIn(t, systest.Start(t))
	c.Drop(rosterFile(t, rows.String()))
	c.AwaitIn("import:rows", "sip:u1@")
	c.Window().Canvas().Focus(c.Find("import:rows").(fyne.Focusable))
	c.Key(fyne.KeyEnd)
	c.AwaitIn("import:rows", "sip:u99999@")
}

func TestTrainingTakesNoRoster(t *testing.T) {
	c := apptest.Start(t, app.Config{})
	c.Drop(rosterFile(t, "URI\n007\n"))
	c.AwaitText("A roster belongs to a live system")
	c.Tap("import:sign-in")
	c.AwaitIn("signin:add")
}
