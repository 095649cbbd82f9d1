package hands

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// keyInterval is how often a key's state is read. The state, not events, is the truth: it does not flicker with key
// repeat, and a release cannot be lost.
const keyInterval = 15 * time.Millisecond

// Key is a key that types no text. Its value is its name, for the user and for settings.
type Key string

// The keys other than "F1" to "F24".
const (
	Pause      Key = "Pause"
	ScrollLock Key = "Scroll Lock"
	Insert     Key = "Insert"
	RightCtrl  Key = "Right Ctrl"
	Menu       Key = "Menu"
)

const functionKeys = 24

func allKeys() (keys []Key) {
	for n := range functionKeys {
		keys = append(keys, Key(fmt.Sprintf("F%d", n+1)))
	}
	return append(keys, Pause, ScrollLock, Insert, RightCtrl, Menu)
}

// function returns the number of a function key, or 0.
func (k Key) function() int { return slices.Index(allKeys()[:functionKeys], k) + 1 }

// Keys returns those that can be chosen on this operating system.
func Keys() []Key { return slices.DeleteFunc(allKeys(), func(k Key) bool { return !hasKey(k) }) }

// ParseKey reads a key's name in any letter case, with or without spaces, hyphens and underscores.
func ParseKey(name string) (Key, error) {
	bare := strings.NewReplacer(" ", "", "-", "", "_", "").Replace
	for _, k := range allKeys() {
		if strings.EqualFold(bare(string(k)), bare(strings.TrimSpace(name))) {
			return k, nil
		}
	}
	return "", fmt.Errorf("%q cannot be the PTT key; choose F1 to F24, Pause, Scroll Lock, Insert, Right Ctrl or Menu", name)
}

// WatchKey starts to watch a key, whichever program has the focus. Where that cannot work, the error says why in
// words for the user.
func WatchKey(key Key, report func(down bool)) (*Source, error) {
	key, err := ParseKey(string(key))
	if err != nil {
		return nil, err
	}
	if !hasKey(key) {
		return nil, fmt.Errorf("this system has no %s key; choose another", key)
	}
	wake := make(chan struct{}, 1)
	k := kind{name: "the " + string(key) + " key", interval: keyInterval, steady: 1, wake: wake}
	k.open = func() (sensor, error) { return openKey(key, wake) }
	first, err := k.open()
	if err != nil {
		return nil, err
	}
	down, err := first.down() // here, so that a press just after the return is not taken for one from before
	if err != nil {
		first.close()
		return nil, err
	}
	return watch(k, &primed{sensor: first, first: &down}, nil, report), nil
}

// primed is a sensor whose first reading has been taken.
type primed struct {
	sensor
	first *bool
}

func (p *primed) down() (bool, error) {
	if first := p.first; first != nil {
		p.first = nil
		return *first, nil
	}
	return p.sensor.down()
}
