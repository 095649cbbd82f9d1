package app

import (
	"errors"
	"slices"

	"muster/client"
	"muster/internal/settings"
	"muster/internal/view"
)

// encrypting reports whether the dispatcher has the lock on. It is kept for each identity, so that a restart does not
// turn it off.
func (d *desk) encrypting() bool { return slices.Contains(d.setup.stored.Encrypting, d.radio.ID()) }

func (d *desk) setEncrypt(on bool) {
	id := d.radio.ID()
	d.alter(func(to *settings.Settings) {
		to.Encrypting = slices.DeleteFunc(slices.Clone(to.Encrypting), func(other client.ID) bool { return other == id })
		if on {
			to.Encrypting = append(to.Encrypting, id)
		}
	})
	d.selection.encrypted = false // of a call that was refused and given back
	d.issueKeys()
	d.did(nil, "", map[bool]string{true: "You turned encryption on for new calls", false: "You turned encryption off for new calls"}[on])
}

// issueKeys spares the training units the wait for theirs at the first encrypted call.
func (d *desk) issueKeys() {
	if town, ctx := d.town, d.ctx; town != nil && d.encrypting() {
		d.errands.Go(func() { town.IssueKeys(ctx) })
	}
}

// lock is the state of the lock in the panel. One that is on can always be turned off.
func (d *desk) lock() view.Lock {
	err := d.radio.CanEncrypt()
	lock := view.Lock{On: d.encrypting(), Offered: d.encrypting() || !errors.Is(err, client.ErrNoKeyService)}
	if err != nil {
		lock.Problem = "You cannot encrypt: " + err.Error()
	}
	return lock
}

// requestFor is the request that a selection becomes. A repeat of an encrypted call is encrypted whatever the lock says.
func (d *desk) requestFor(s selection) client.CallRequest {
	r := s.request()
	if !s.inClear && (s.encrypted || d.encrypting() && !s.asItIs) {
		r.Encryption = client.CallKey
	}
	return r
}

// mixesSecrecy reports whether some of the calls are encrypted and some are not.
func mixesSecrecy(calls []*client.Call) bool {
	isClear := func(c *client.Call) bool { return c.State().Encryption == client.Clear }
	return slices.ContainsFunc(calls, isClear) && slices.ContainsFunc(calls, func(c *client.Call) bool { return !isClear(c) })
}

// secrecyOf is for the PTT button. A call yet to be placed has no tiles.
func (d *desk) secrecyOf(tiles []*tile) view.Secrecy {
	encrypted, inClear := false, false
	if len(tiles) == 0 {
		encrypted = d.requestFor(d.selection).Encryption != client.Clear
	}
	for _, t := range tiles {
		if t.open() {
			encrypted, inClear = encrypted || t.view.Encrypted, inClear || !t.view.Encrypted
		}
	}
	switch {
	case encrypted && inClear:
		return view.SecrecyMixed
	case encrypted:
		return view.SecrecyEncrypted
	case d.lock().Offered:
		return view.SecrecyClear
	default:
		return view.SecrecyUnstated
	}
}
