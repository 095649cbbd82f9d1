package app

import (
	"errors"
	"slices"
	"testing"

	"muster/internal/hands"
	"muster/internal/view"
)

// readings is a keyboard that goes through some states, and is then gone.
type readings []hands.Pressed

func (r *readings) Close() {}

func (r *readings) Read() (next hands.Pressed, err error) {
	if len(*r) == 0 {
		return next, errors.New("gone")
	}
	next, *r = (*r)[0], (*r)[1:]
	return next, nil
}

func TestGuardLetsGoOfWhatIsReallyUp(t *testing.T) {
	type sources = []view.PTTSource
	space, both, mouse := sources{view.PTTSpace}, sources{view.PTTSpace, view.PTTF8}, sources{view.PTTMouse}
	for name, c := range map[string]struct {
		down, holding, lost sources
		keyboard            readings
		released            bool
	}{
		"a swallowed key":    {space, space, space, readings{{Space: true}, {}, {}}, true},
		"a swallowed button": {mouse, mouse, mouse, readings{{Mouse: true}, {}, {}}, true},
		"one odd reading":    {space, space, nil, readings{{Space: true}, {}, {Space: true}, {}}, false},
		"a hidden keyboard":  {space, space, nil, readings{{}, {}, {}}, false},
		"one of two":         {both, both, space, readings{{Space: true, F8: true}, {F8: true}, {F8: true}}, false},
		"latched":            {space, nil, space, readings{{Space: true}, {}, {}}, false},
	} {
		t.Run(name, func(t *testing.T) {
			var lost sources
			released := false
			g := &guard{
				trusted: map[view.PTTSource]bool{}, release: func(press int) { released = press == 7 },
				lost: func(_ *grip, s view.PTTSource) { lost = append(lost, s) },
			}
			g.follow(view.PTTGrip{Down: c.down, Holding: c.holding}, 7)
			g.watch(t.Context(), &c.keyboard, g.grip.Load())
			if !slices.Equal(lost, c.lost) || released != c.released {
				t.Errorf("lost %v and released: %t, want %v and %t", lost, released, c.lost, c.released)
			}
		})
	}
}

func TestGuardFindsALostKeyUnlessItReadsAsUp(t *testing.T) {
	keyboard, found := readings{{Space: true}, {Space: true}}, []view.PTTSource(nil)
	g := &guard{open: func() (hands.State, error) { return &keyboard, nil }, found: func(key view.PTTSource) { found = append(found, key) }}
	g.recheck(view.PTTF8)
	g.recheck(view.PTTSpace)
	g.recheck(view.PTTF8) // the keyboard has gone
	if want := []view.PTTSource{view.PTTSpace, view.PTTF8}; !slices.Equal(found, want) {
		t.Errorf("found %v, want %v", found, want)
	}
}
