//go:build interop

package tshark

import (
	"net/netip"
	"strings"
	"testing"

	"muster/client"
	"muster/internal/server"
	"muster/internal/server/config"
	"muster/internal/systest"
)

// withCounty returns a scene whose server has a partner, a copy of itself, and a way to sign the partner's users in.
func withCounty(t *testing.T) (*scene, func(name string) *systest.User) {
	here, there := systest.FreeAddress(t), systest.FreeAddress(t)
	pair := func(c *config.Config, own, domain, address string) {
		c.Listen.SIP = netip.MustParseAddrPort(own)
		link := config.Link{Domain: domain, PSI: client.ID("sip:mcptt@" + domain), Address: netip.MustParseAddrPort(address), ShareUsers: true}
		c.Partners = []*config.Partner{{Link: link, Name: domain}}
	}
	county, err := config.Parse("county.toml", []byte(strings.ReplaceAll(systest.ConfigText(t), "mc.example", "county.example")))
	if err != nil {
		t.Fatal(err)
	}
	pair(county, there, "mc.example", here)
	s := newScene(t, func(c *config.Config) {
		pair(c, here, "county.example", there)
		partner, err := server.Start(county, server.Options{})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(partner.Close)
	})
	return s, func(name string) *systest.User {
		return systest.SignInAt(t, there, client.ID("sip:"+name+"@county.example"))
	}
}

func TestCriteriaAtAPartner(t *testing.T) {
	s, atCounty := withCounty(t)
	desk, own, first, second := s.SignIn("desk1"), s.SignIn("engine1"), atCounty("engine1"), atCounty("engine2")
	s.must(own.ReportPosition(s.ctx, yard))
	s.must(first.ReportPosition(s.ctx, yard))
	call := desk.Place(client.CallRequest{Criteria: "circle:48.8584;2.2945;500"})
	leaving := first.Joins()
	s.must(second.ReportPosition(s.ctx, yard))
	staying := second.Joins()
	desk.Sees(call, second.ID(), client.Joined)
	s.must(first.ReportPosition(s.ctx, yard.Move(0, 5000)))
	first.Ends(leaving, client.EndUnmatched)
	second.Says(staying, silence)
	desk.Hears(silence)
	call.End()
	s.awaits("release-notification-request")
	s.shows("MESSAGE sip:mcptt@county.example & get-userlist-adhoc-group-call-request & circle:",
		"MESSAGE sip:mcptt@mc.example & get-userlist-adhoc-group-call-response & sip:engine1@county.example",
		"adhoc-group-call-add-participants-request & sip:engine2@county.example", "adhoc-group-call-remove-participants-request & sip:engine1@county.example",
		"INVITE sip:mcptt@county.example & sip:engine2@county.example", floorTaken+"sip:engine2@county.example", "adhoc-group-call-release-notification-request")
}

func TestCallForwardedToAPartner(t *testing.T) {
	s, atCounty := withCounty(t)
	desk, own, guest := s.SignIn("desk1"), s.SignIn("engine1"), atCounty("engine1")
	call := desk.Place(client.CallRequest{Invite: []client.ID{own.ID(), guest.ID()}, Group: "sip:flood@county.example", Talk: true})
	invited := own.Joins()
	desk.Sees(call, own.ID(), client.Joined)
	desk.Sees(call, guest.ID(), client.Joined)
	desk.Says(call, silence)
	own.Hears(silence)
	call.End()
	own.Ends(invited, client.EndByParticipant)
	s.shows("INVITE sip:mcptt@county.example & <mcptt-calling-user-id  & sip:flood@county.example & <entry  & mc_implicit_request",
		"INVITE sip:mcptt@mc.example & <mcptt-calling-group-id  & sip:flood@county.example", "NOTIFY sip:desk1@ & <conference-info ", ":rtp & \t111", "BYE sip:engine1@")
}
