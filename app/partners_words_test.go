package app

import (
	"testing"

	"muster/client"
)

func TestPartnersRefusalsAreSaidOnceAndWithoutCodes(t *testing.T) {
	refused := client.Participant{Name: "Medic 1", Agency: "County", Reason: "County: not signed in (480/146)"}
	if got := reasonOf(refused); got != "Not signed in" {
		t.Errorf("the line says %q", got)
	}
	state := client.CallState{
		Details:      client.Details{PartnerTrouble: "Harbour does not answer; Rail: forbidden (403)"},
		Participants: []client.Participant{{}, refused, refused, {Reason: "Harbour does not answer"}},
	}
	if got := partnerTrouble(state); got != "Harbour does not answer; Rail: forbidden; Medic 1 of County: not signed in" {
		t.Errorf("the tile says %q", got)
	}
}
