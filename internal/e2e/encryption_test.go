package e2e

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"muster/client"
	"muster/internal/keys"
	"muster/internal/keys/fetch"
	"muster/internal/keys/protect"
	keyservice "muster/internal/keys/service"
	"muster/internal/mcptt"
	"muster/internal/mcptt/body"
	"muster/internal/server"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

// keyed signs a user in and waits for their keys.
func keyed(t *testing.T, s *System, name string) *User {
	t.Helper()
	u := s.SignIn(name)
	must(t, Await[client.KeysChanged](u).Err)
	return u
}

func secretly(names ...string) client.CallRequest {
	return client.CallRequest{Invite: IDs(names...), Encryption: client.CallKey}
}

// packetsOf returns what the server has received or sent on a channel, without keep-alives.
func packetsOf(c *Capture, channel mcptt.Channel) (all [][]byte) {
	for _, p := range c.Packets() {
		if p.Channel == channel && len(p.Data) > 8 {
			all = append(all, p.Data)
		}
	}
	return all
}

func carried(c *Capture, text string) bool {
	return bytes.Contains(bytes.Join(packetsOf(c, mcptt.Speech), nil), []byte(text))
}

func TestEveryKindOfCallCanBeEncryptedFromItsFirstWord(t *testing.T) {
	var wire Capture
	s := StartWith(t, server.Options{Tap: wire.Tap}, WithGroups, WithPasswords(t), WithKeys(t))
	desk, engine := keyed(t, s, "desk1"), keyed(t, s, "engine1")
	for _, c := range []struct {
		request client.CallRequest
		want    client.Encryption
	}{
		{secretly("engine1"), client.CallKey},
		{client.CallRequest{Session: client.Private, Invite: IDs("engine1"), Encryption: client.CallKey}, client.CallKey},
		{client.CallRequest{Session: client.Private, Invite: IDs("engine1"), Encryption: client.GroupKey}, client.GroupKey},
		{client.CallRequest{Criteria: "tag:fire", Encryption: client.CallKey}, client.GroupKey},
		{client.CallRequest{Session: client.Prearranged, Group: ID("fire"), Encryption: client.CallKey}, client.GroupKey},
	} {
		toEngine, toDesk := engine.HeardText(), desk.HeardText()
		c.request.Talk = true
		call := desk.Place(c.request)
		call.Send([]byte("confidential"))
		answered := engine.Joins()
		engine.Hears(strings.TrimSpace(toEngine + " confidential"))
		call.Release()
		engine.Floor(answered, client.FloorIdle)
		engine.Says(answered, "understood")
		desk.Hears(strings.TrimSpace(toDesk + " understood"))
		equal(t, "the encryption", [2]client.Encryption{call.State().Encryption, answered.State().Encryption}, [2]client.Encryption{c.want, c.want})
		call.End()
		engine.Ends(answered, client.EndByParticipant)
	}
	equal(t, "the speech packets at the server", len(packetsOf(&wire, mcptt.Speech)), 5*4)
	equal(t, "whether the server saw a word", carried(&wire, "confidential") || carried(&wire, "understood"), false)
	s.Close()
	t.Run("schema", func(t *testing.T) { validate(t, bodies(t, &wire)) })
}

// protected calls until both sides' floor control is, which takes the server's own keys too.
func protected(t *testing.T, desk, other *User) (calls []*client.Call) {
	t.Helper()
	Eventually(t, "floor control is protected", func() bool {
		if calls = desk.Gather(other); calls[0].State().FloorProtected && calls[1].State().FloorProtected {
			return true
		}
		calls[0].End()
		other.Ends(calls[1], client.EndByParticipant)
		must(t, errors.Join(desk.SetAnswerMode(client.Automatic), other.SetAnswerMode(client.Automatic))) // which publishes again
		return false
	})
	return calls
}

func TestFloorControlIsProtectedWithTheClientServerKey(t *testing.T) {
	var wire Capture
	s := StartWith(t, server.Options{Tap: wire.Tap}, WithKeys(t))
	desk, engine := keyed(t, s, "desk1"), keyed(t, s, "engine1")
	calls := protected(t, desk, engine)
	before := len(packetsOf(&wire, mcptt.FloorControl))
	desk.Says(calls[0], "clear")
	engine.Hears("clear")
	engine.Floor(calls[1], client.FloorIdle)
	since := packetsOf(&wire, mcptt.FloorControl)[before:]
	if len(since) < 4 || bytes.Contains(bytes.Join(since, nil), []byte("MCPT")) {
		t.Errorf("floor control can be read: %q", since)
	}

	plain := newPeer(t, s, "medic1", "tcp").signIn() // a terminal that has sent no key
	must(t, calls[0].Add(Context(t), ID("medic1")))
	plain.accepts()
	plain.floorMessage(floorIdle)
}

// acceptsSecretly is accepts for an encrypted call.
func (p *peer) acceptsSecretly() message {
	p.t.Helper()
	invitation := p.receives("INVITE")
	contains(p.t, "the invitation", invitation.body, "RTP/SAVP", "<end-to-end-security>true</end-to-end-security>")
	p.reply(invitation, "200 OK", "Content-Type: application/sdp\n", strings.Replace(p.sdp("mc_queueing"), "RTP/AVP", "RTP/SAVP", 1))
	p.receives("ACK")
	return invitation
}

func TestChangedReplayedAndClearSpeechIsDropped(t *testing.T) {
	s := Start(t, WithKeys(t))
	desk, engine, meddler := keyed(t, s, "desk1"), keyed(t, s, "engine1"), newPeer(t, s, "medic1", "tcp").signIn()
	call := desk.Place(client.CallRequest{Invite: IDs("engine1", "medic1"), Encryption: client.GroupKey})
	invitation, heard := meddler.acceptsSecretly(), engine.Joins()
	desk.Sees(call, ID("medic1"), client.Joined)
	desk.Sees(call, ID("engine1"), client.Joined)
	desk.Says(call, "evacuate")
	engine.Hears("evacuate")
	sealed := meddler.read(meddler.speech)
	engine.Floor(heard, client.FloorIdle)

	meddler.sendFloor(invitation, "80cc0002 00000007 4d435054")
	meddler.floorMessage(floorGranted)
	changed := slices.Clone(sealed)
	changed[3]++ // to a sequence number that is new
	for _, packet := range [][]byte{sealed, changed, append(slices.Clone(sealed[:12]), "clear speech, long enough for a trailer"...)} {
		meddler.sendSpeech(invitation, fmt.Sprintf("%x", packet))
	}
	Await[client.KeyMissing](engine) // as which the clear one counts
	equal(t, "the packets dropped", heard.Dropped(), 3)
	equal(t, "what was heard", engine.HeardText(), "evacuate")
	equal(t, "whether a key is lacking", heard.LacksKey(), true)
	meddler.sendFloor(invitation, "84cc0002 00000007 4d435054")
	desk.Floor(call, client.FloorIdle)
	desk.Says(call, "now")
	engine.Hears("evacuate now")
	equal(t, "whether a key is lacking once the call is heard again", heard.LacksKey(), false)
}

// keyringOf fetches a user's keys as their terminal would.
func keyringOf(t *testing.T, url, name string) *keys.Keyring {
	t.Helper()
	ring := keys.NewKeyring(ID(name))
	ctx, stop := context.WithCancel(Context(t))
	var outcome error
	fetch.Follow(ctx, ring, fetch.Options{URL: url, ID: ID(name)}, nil, func(err error) {
		outcome = err
		stop()
	})
	must(t, outcome)
	return ring
}

func TestAfterARemovalTheOldKeyOpensNothingNew(t *testing.T) {
	var wire Capture
	var url string
	s := StartWith(t, server.Options{Tap: wire.Tap}, WithKeys(t), func(c *config.Config) { url = c.Keys.URL })
	desk, engine, leaver := keyed(t, s, "desk1"), keyed(t, s, "engine1"), newPeer(t, s, "medic1", "tcp").signIn()
	call := desk.Place(secretly("engine1", "medic1"))
	leaver.acceptsSecretly()
	delivery := leaver.receives("INFO")
	leaver.reply(delivery, "200 OK", "", "")
	given, err := body.Parts{{Type: body.TypeCallKeys, Data: []byte(delivery.body)}}.CallKeys()
	must(t, err)
	equal(t, "the keys that one participant is sent", len(given.Sealed), 1)
	if _, _, err := keyringOf(t, url, "medic2").Open(given.Sealed[ID("medic1")], time.Now()); err == nil {
		t.Error("another user can open it")
	}
	old, from, err := keyringOf(t, url, "medic1").Open(given.Sealed[ID("medic1")], time.Now())
	must(t, err)
	equal(t, "who sent it", from, desk.ID())
	opens := func(packet []byte) bool {
		_, err := protect.NewListener(func(id keys.ID) (keys.Key, bool) { return keys.Key{ID: id, Secret: old.Secret, Rand: old.Rand}, true }).Open(packet)
		return err == nil
	}
	answered := engine.Joins()
	desk.Says(call, "before")
	engine.Hears("before")
	equal(t, "whether the key opens what was said before", opens(leaver.read(leaver.speech)), true)
	before := len(packetsOf(&wire, mcptt.Speech))

	must(t, call.Remove(Context(t), ID("medic1")))
	leaver.reply(leaver.receives("BYE"), "200 OK", "", "")
	Await[client.KeyRenewed](desk)
	Await[client.KeyRenewed](engine)
	desk.Says(call, "after")
	engine.Hears("before after")
	engine.Floor(answered, client.FloorIdle)
	engine.Says(answered, "roger")
	desk.Hears("roger")
	after := packetsOf(&wire, mcptt.Speech)[before:]
	if len(after) != 4 || slices.ContainsFunc(after, opens) {
		t.Errorf("the old key opens one of the %d packets since", len(after))
	}
}

func TestLateJoinersDecryptAtOnceEvenOnceTheCallerHasGone(t *testing.T) {
	for _, kind := range []client.Encryption{client.CallKey, client.GroupKey} {
		s := Start(t, func(c *config.Config) { c.Adhoc.ReleaseWhenInitiatorLeaves = false }, WithKeys(t))
		desk, engine, medic := keyed(t, s, "desk1"), keyed(t, s, "engine1"), keyed(t, s, "medic1")
		call := desk.Place(client.CallRequest{Invite: IDs("engine1", "medic1", "medic2"), Encryption: kind})
		talking, left := engine.Joins(), medic.Joins()
		desk.Sees(call, engine.ID(), client.Joined) // a transmission of one packet can be over before an answer arrives
		desk.Sees(call, medic.ID(), client.Joined)
		desk.Says(call, "go")
		engine.Hears("go")
		medic.Hears("go")
		call.Leave()
		desk.Ends(call, client.EndLeft)

		late := s.SignIn("medic2") // who is invited before their keys can have come
		late.Says(late.Joins(), "late")
		engine.Hears("go late")
		medic.Hears("go late")
		left.Leave()
		medic.Ends(left, client.EndLeft)
		_, err := left.Rejoin()
		must(t, err)
		equal(t, "the encryption on rejoining", medic.Joins().State().Encryption, kind)
		engine.Floor(talking, client.FloorIdle)
		engine.Says(talking, "again")
		medic.Hears("go late again")
	}
}

func TestThoseWithoutTheKeyAreNamedAndNothingFallsBackToClear(t *testing.T) {
	s := Start(t, WithKeys(t))
	desk, engine := keyed(t, s, "desk1"), keyed(t, s, "engine1")
	keyless := s.SignIn("engine2", func(c *client.Config) { c.KeyService = "http://127.0.0.1:0" })
	plain, refusing := newPeer(t, s, "medic1", "tcp").signIn(), newPeer(t, s, "medic2", "tcp").signIn()
	request := secretly("engine1", "engine2", "medic1", "medic2")
	request.Kind = client.Emergency
	call := desk.Place(request)
	engine.Joins()
	plain.accepts()
	plain.reply(plain.receives("BYE"), "200 OK", "", "")
	refusing.reply(refusing.receives("INVITE"), "488 Not Acceptable Here", "", "")
	for _, name := range []string{"engine2", "medic1", "medic2"} {
		desk.Sees(call, ID(name), client.NoKey)
	}
	missed := Await[client.CallIncoming](keyless)
	equal(t, "the kind of call that could not be taken", missed.Kind, client.Emergency)
	contains(t, "the sentence", keyless.Ends(missed.Call, client.EndNoKey).Sentence(), "You cannot take part in the encrypted call")
	if _, err := keyless.Call(secretly("desk1")); err == nil {
		t.Error("a user without keys places an encrypted call")
	}
	contains(t, "the refusal", refused(t, engine, engine.Place(secretly("engine2")), 488, 136), "nobody who was invited has the key")

	if _, err := Start(t).SignIn("desk1").Call(secretly("engine1")); !errors.Is(err, client.ErrNoKeyService) {
		t.Errorf("without a key service the error is %v", err)
	}
}

func TestARunningCallIsJoinedAsEncryptedButNeverAsClear(t *testing.T) {
	s := Start(t, WithGroups, WithKeys(t))
	desk, engine, other := keyed(t, s, "desk1"), keyed(t, s, "engine1"), keyed(t, s, "engine2")
	for _, running := range []client.Encryption{client.GroupKey, client.Clear} {
		request := client.CallRequest{Session: client.Prearranged, Group: ID("fire"), Encryption: running}
		call := desk.Place(request)
		theirs, left := engine.Joins(), other.Joins()
		desk.Sees(call, engine.ID(), client.Joined)
		desk.Sees(call, other.ID(), client.Joined)
		left.Leave()
		desk.Sees(call, other.ID(), client.Left)
		if request.Encryption = client.Clear; running == client.Clear {
			request.Encryption = client.GroupKey
			contains(t, "the refusal", refused(t, other, other.Place(request), 488, 136), "is not encrypted")
		} else {
			other.Place(request)
			equal(t, "the encryption", other.Joins().State().Encryption, client.GroupKey)
		}
		call.End()
		engine.Ends(theirs, client.EndByParticipant)
	}
}

func TestKeyPeriodsRollOverWithoutAGap(t *testing.T) {
	var mu sync.Mutex
	used := map[string]bool{}
	s := StartWith(t, server.Options{Tap: func(channel mcptt.Channel, _, _ netip.AddrPort, data []byte) {
		mu.Lock()
		defer mu.Unlock()
		if channel == mcptt.Speech && len(data) > 12 {
			used[string(data[len(data)-12:len(data)-8])] = true
		}
	}}, func(c *config.Config) { c.Keys.Period = 5 * time.Second }, WithKeys(t))
	desk, engine := keyed(t, s, "desk1"), keyed(t, s, "engine1")
	call := desk.Place(client.CallRequest{Criteria: "tag:fire", Encryption: client.GroupKey, Talk: true})
	engine.Joins()
	desk.Floor(call, client.FloorTalking)
	var said []string
	for range time.Tick(20 * time.Millisecond) {
		said = append(said, fmt.Sprint(len(said)))
		call.Send([]byte(said[len(said)-1]))
		mu.Lock()
		keysUsed := len(used)
		mu.Unlock()
		if keysUsed == 3 || len(said) == 1000 { // the third was not known at sign-in
			equal(t, "the keys used", keysUsed, 3)
			break
		}
	}
	engine.Hears(strings.Join(said, " "))
}

func TestAGroupsKeyWorksAcrossPartners(t *testing.T) {
	city, county := agencies(t, sharing)
	host, guests, state := city.config(), county.config(), t.TempDir()
	StartKeys(t, host, keyservice.Options{StateDir: state})
	exported := filepath.Join(state, "exported.json")
	must(t, keyservice.Export(host, state, city.id("template"), exported))
	guests.Keys.Groups = []config.ForeignGroup{{ID: city.id("template"), File: exported, Users: []client.ID{county.id("engine1")}}}
	StartKeys(t, guests, keyservice.Options{})
	var wire Capture
	for _, cfg := range []*config.Config{host, guests} {
		s, err := server.Start(cfg, server.Options{Tap: wire.Tap})
		must(t, err)
		t.Cleanup(s.Close)
	}
	desk, guest, keyless := city.signIn("desk"), county.signIn("engine1"), county.signIn("engine2")
	for _, u := range []*User{desk, guest, keyless} {
		must(t, u.WaitKeys(Context(t)))
	}
	protected(t, desk, guest)[0].End()
	call := desk.Place(client.CallRequest{Invite: []client.ID{guest.ID(), keyless.ID()}, Encryption: client.CallKey, Talk: true})
	call.Send([]byte("confidential"))
	answered := guest.Joins()
	guest.Hears("confidential")
	call.Release()
	guest.Floor(answered, client.FloorIdle)
	guest.Says(answered, "understood")
	desk.Hears("understood")
	desk.Sees(call, keyless.ID(), client.NoKey)
	equal(t, "the encryption", answered.State().Encryption, client.GroupKey)
	equal(t, "whether either server saw a word", carried(&wire, "confidential") || carried(&wire, "understood"), false)
}

func TestAMissingKeyIsTheCauseEvenIfOthersAreOffline(t *testing.T) {
	s := Start(t, WithKeys(t))
	desk := keyed(t, s, "desk1")
	s.SignIn("engine2", func(c *client.Config) { c.KeyService = "http://127.0.0.1:0" })
	contains(t, "the refusal", refused(t, desk, desk.Place(secretly("engine2", "medic1")), 488, 136), "lack the key")
}

func TestAKeylessCallerIsNamedInTheRunningCall(t *testing.T) {
	s := Start(t, WithGroups, WithKeys(t))
	desk, _ := keyed(t, s, "desk1"), keyed(t, s, "engine1")
	keyless := s.SignIn("engine2", func(c *client.Config) { c.KeyService = "http://127.0.0.1:0" })
	must(t, keyless.Deaffiliate(Context(t), ID("fire"))) // and so is not invited
	call := desk.Place(client.CallRequest{Session: client.Prearranged, Group: ID("fire"), Encryption: client.GroupKey})
	desk.Sees(call, ID("engine1"), client.Joined)
	refused(t, keyless, keyless.Place(client.CallRequest{Session: client.Prearranged, Group: ID("fire"), Kind: client.Emergency}), 488, 136)
	desk.Sees(call, keyless.ID(), client.NoKey)
}
