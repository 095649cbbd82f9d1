package e2e

import (
	"fmt"
	"strings"
	"testing"

	"muster/client"
	"muster/internal/server"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

// The relay changes no packet, so whoever calls into a running call must take the payload type of its first caller.
func TestADispatcherJoinsAHandsetsEmergencyOnAnotherPayloadType(t *testing.T) {
	for name, format := range map[string]struct {
		codec      client.Codec
		number     int
		attributes string
		frame      string
	}{
		"AMR-WB as 99":               {client.AMRWB, 99, "a=rtpmap:99 AMR-WB/16000\na=fmtp:99 octet-align=1;mode-set=0,1,2", amrFrame},
		"octet-aligned AMR-WB as 96": {client.AMRWB, 96, "a=rtpmap:96 AMR-WB/16000\na=fmtp:96 octet-align=1", amrFrame},
		"Opus as 99":                 {client.Opus, 99, "a=rtpmap:99 opus/48000/2", "hello"},
	} {
		for _, onAlert := range []bool{false, true} {
			t.Run(fmt.Sprint(name, " on an alert: ", onAlert), func(t *testing.T) {
				s := Start(t, WithGroups, WithSecondDesk, serverCodecs(false, client.Opus, client.AMRWB), func(c *config.Config) {
					profileOf(c, "engine1").Rights = profileOf(c, "desk1").Rights
				})
				both := withCodecs(client.Opus, client.AMRWB)
				other, handset := s.SignIn("desk2", both), newPeer(t, s, "engine1", "tcp").signIn()
				request := onGroup(fire, client.Normal)
				params := "<session-type>prearranged</session-type>" + uri("mcptt-request-uri", fire) + `<emergency-ind type="Normal"><mcpttBoolean>true</mcpttBoolean></emergency-ind>`
				if onAlert {
					handset.expect(handset.ask("MESSAGE", service, featureTags+"Content-Type: "+infoType+"\n", info("<anyExt><adhoc-alert-ind>true</adhoc-alert-ind></anyExt>")), 200, 0)
					request = client.CallRequest{Alert: Await[client.AlertRaised](other).Group}
					params = adhoc + uri("mcptt-request-uri", request.Alert) + "<anyExt><adhoc-emergency-ind>true</adhoc-emergency-ind><adhoc-grp-emg-alert-grp-ind>true</adhoc-grp-emg-alert-grp-ind></anyExt>"
				}
				offer := strings.NewReplacer("96 111", fmt.Sprint(format.number), "a=rtpmap:96 AMR-WB/16000/1\na=rtpmap:111 opus/48000/2", format.attributes).Replace(handset.sdp(""))
				ok := handset.expect(handset.ask("INVITE", service, featureTags+multipartType, multipart("application/sdp", offer, infoType, info(params))), 200, 0)
				handset.within(ok, "ACK", 1, "", "")
				other.Joins()

				desk := s.SignIn("desk1", both, func(c *client.Config) { c.AnswerMode = client.DoNotDisturb })
				request.Talk = true
				call := desk.Place(request)
				must(t, call.Wait(Context(t)))
				equal(t, "the codec", call.State().Codec, format.codec)
				equal(t, "the kind", call.State().Kind, client.Emergency)
				desk.Says(call, format.frame)
				other.Hears(format.frame)
				equal(t, "the payload type at the handset", int(handset.read(handset.speech)[1]&0x7f), format.number)

				if format.codec == client.AMRWB {
					lacking := s.SignIn("desk1", func(c *client.Config) { c.AnswerMode = client.DoNotDisturb })
					refusedWith(t, lacking.Place(request).Wait(Context(t)), 488, 0)
				}
			})
		}
	}
}

func TestTheFormatThatAPartnerWantsReachesTheCallerWhoTriesOnlyOnceMore(t *testing.T) {
	s, other := withOtherVendor(t, server.Options{})
	desk := s.SignIn("desk1")
	call := desk.Place(onGroup(theirs("fire"), client.Emergency))
	for _, turn := range [][2]string{{"111", "99"}, {"99", "100"}} {
		invitation := other.receives("INVITE")
		equal(t, "the payload type offered", invitation.find(`m=audio \d+ RTP/AVP (\d+)`), turn[0])
		other.reply(invitation, "488 Not Acceptable Here", "Content-Type: application/sdp\n",
			"v=0\no=- 1 1 IN IP4 127.0.0.1\ns=-\nt=0 0\nm=audio 0 RTP/AVP "+turn[1]+"\na=rtpmap:"+turn[1]+" opus/48000/2\n")
	}
	refused(t, desk, call, 488, 0)
}
