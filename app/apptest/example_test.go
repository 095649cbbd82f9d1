package apptest_test

import (
	"testing"
	"time"

	"muster/app"
	"muster/app/apptest"
)

// The body of a test. Radio check is a unit of the training town that plays back what it hears.
func Example() {
	var t *testing.T // the test's own

	c := apptest.Start(t, app.Config{Training: true})
	c.AwaitIn("status", "Connected")
	c.Tap("search")
	c.Type("radio check")
	c.AwaitIn("unit:sip:radiocheck@alderwick.example", "available")
	c.Tap("unit:sip:radiocheck@alderwick.example")
	c.AwaitIn("new-call", "1 ticked")

	c.MouseDown("ptt")
	c.AwaitIn("ptt", "TX")
	c.Say(apptest.Tone(2500, 2*time.Second))
	c.AwaitSaid()
	c.MouseUp()
	c.AwaitTone(2500, 500*time.Millisecond)
}
