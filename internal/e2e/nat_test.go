package e2e

import (
	"strings"
	"testing"

	"muster/client"
	"muster/internal/server"
	. "muster/internal/systest"
)

// sevensKeepAlive is an empty receiver report with the SSRC of privateSDP.
const sevensKeepAlive = "80c90001 00000007"

// privateSDP names a host on which the peer is not, as behind NAT.
func (p *peer) privateSDP(floorParameters string) string {
	return strings.ReplaceAll(p.sdp(floorParameters+"mc_floor_ssrc=7"), "127.0.0.1", "127.0.0.77")
}

func (p *peer) keepAlive(server message) {
	p.sendSpeech(server, sevensKeepAlive)
	p.sendFloor(server, sevensKeepAlive)
}

func (p *peer) nextWord() string { return string(p.read(p.speech)[12:]) }

func TestInviteeBehindNATHearsTheFirstWord(t *testing.T) {
	for _, keepAliveFirst := range []bool{true, false} {
		s := Start(t)
		desk, engine := s.SignIn("desk1"), newPeer(t, s, "engine1", "udp").signIn()
		call := desk.Place(client.CallRequest{Invite: IDs("engine1"), Talk: true})
		call.Send([]byte("first"))
		invitation := engine.receives("INVITE")
		if keepAliveFirst {
			engine.keepAlive(invitation)
		}
		engine.reply(invitation, "200 OK", "Content-Type: application/sdp\n", engine.privateSDP(""))
		if desk.Floor(call, client.FloorTalking); !keepAliveFirst {
			engine.keepAlive(invitation)
		}
		equal(t, "the first word", engine.nextWord(), "first")
		engine.floorMessage(floorTaken)
	}
}

func TestCallerBehindNATIsHeardAndFollowedToANewMapping(t *testing.T) {
	s := Start(t)
	desk, engine := s.SignIn("desk1"), newPeer(t, s, "engine1", "tcp").signIn()
	ok := engine.ask("INVITE", service, featureTags+multipartType,
		multipart("application/sdp", engine.privateSDP("mc_implicit_request;"), infoType, info(adhoc), listType, list("desk1")))
	engine.within(engine.expect(ok, 200, 0), "ACK", 1, "", "")
	engine.keepAlive(ok)
	engine.floorMessage(floorGranted)
	engine.sendSpeech(ok, "806f0001 00000000 00000007 6f6e65")
	desk.Hears("one")

	engine.speech, engine.floor = udpSocket(t), udpSocket(t)
	engine.sendSpeech(ok, sevensKeepAlive)
	Eventually(t, "speech from the new mapping is relayed", func() bool {
		engine.sendSpeech(ok, "806f0002 00000000 00000007 74776f")
		return strings.HasSuffix(desk.HeardText(), "two")
	})
	engine.sendFloor(ok, "84cc0002 00000007 4d435054") // Floor Release
	engine.floorMessage(floorIdle)
	call := desk.Joins()
	desk.Floor(call, client.FloorIdle)
	desk.Says(call, "roger")
	equal(t, "the reply", engine.nextWord(), "roger")
}

func TestLegThatNeverProvesItsAddressIsSentNothingAndShowsAsFailed(t *testing.T) {
	s := Start(t)
	desk, medic, engine := s.SignIn("desk1"), s.SignIn("medic1"), newPeer(t, s, "engine1", "tcp").signIn()
	call := desk.Place(client.CallRequest{Invite: IDs("engine1", "medic1")})
	invitation := engine.receives("INVITE")
	engine.reply(invitation, "200 OK", "Content-Type: application/sdp\n", engine.privateSDP(""))
	engine.sendSpeech(invitation, "80c90001 00000008")
	desk.Sees(call, ID("engine1"), client.Joined)
	desk.Sees(call, ID("medic1"), client.Joined)
	desk.Says(call, "secret")
	medic.Hears("secret")
	desk.Sees(call, ID("engine1"), client.Failed)
	engine.reply(engine.receives("BYE"), "200 OK", "", "")
	equal(t, "the packets forwarded", s.Stats().Forwarded, 1)
}

func TestGuestBehindNATIsHeldToTheSameProof(t *testing.T) {
	s, other := withOtherVendor(t, server.Options{})
	engine := newPeer(t, s, "engine1", "tcp").signIn()
	for _, proves := range []bool{true, false} {
		callID := other.send("INVITE", service, featureTags+multipartType, multipart("application/sdp", other.sdp(""), infoType,
			info(adhoc+uri("mcptt-request-uri", engine.id)+uri("mcptt-calling-user-id", theirs("desk")))))
		invitation := engine.receives("INVITE")
		engine.reply(invitation, "200 OK", "Content-Type: application/sdp\n", engine.privateSDP(""))
		ok := other.expect(other.final(callID, "INVITE"), 200, 0)
		other.within(ok, "ACK", 1, "", "")
		other.sendSpeech(ok, "806f0001 00000000 00000007 6f6e65")
		if proves {
			engine.keepAlive(invitation)
			equal(t, "the first word", engine.nextWord(), "one")
			other.within(ok, "BYE", 2, "", "")
		} else {
			bye := other.receives("BYE")
			contains(t, "the reason", bye.header.Get("Reason"), "Media not acceptable")
			other.reply(bye, "200 OK", "", "")
		}
		engine.reply(engine.receives("BYE"), "200 OK", "", "")
	}
}
