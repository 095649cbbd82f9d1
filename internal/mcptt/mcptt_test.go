package mcptt

import (
	"strings"
	"testing"
)

func TestParseID(t *testing.T) {
	for _, typed := range []string{"sip:Ana@mc.example", " Ana@mc.example\r", "SIP:Ana@MC.Example", "<sip:Ana@mc.example>"} {
		if id, err := ParseID(typed); id != "sip:Ana@mc.example" || err != nil {
			t.Errorf("%q gave %q, %v", typed, id, err)
		}
	}
	for _, typed := range []string{"", "ana", "ana@", "a b@x", "a@x\r\nVia: y", "a@x;lr", `a"@x`, "a<@x", "%zz@x", "tel:1@x", strings.Repeat("a", 250) + "@x"} {
		if id, err := ParseID(typed); err == nil {
			t.Errorf("%q gave %q", typed, id)
		}
	}
}

func TestWarningHeaderHasTheStandardsForm(t *testing.T) {
	want := `399 mc.example "187 can't determine the adhoc group participants"`
	if got := Refuse(WarnNoParticipants).WarningHeader("mc.example"); got != want {
		t.Errorf("got %s", got)
	}
}

func TestDetailStaysOneQuotedString(t *testing.T) {
	header := Refuse(WarnAdhocOff).Because("a \"b\" \\\r\nVia: c").WarningHeader("h")
	if got, want := ParseRefusal(403, header), (Refusal{Status: 403, Warning: WarnAdhocOff, Detail: `a "b" \  Via: c`}); got != want {
		t.Errorf("%s gave %+v", header, got)
	}
}

func TestOtherServersWarningsAreReadByNumber(t *testing.T) {
	for header, want := range map[string]Refusal{
		`399 x "185 user is not authorised"`: {Status: 403, Warning: 185, Detail: ""},
		`399 x "199 something new"`:          {Status: 403, Warning: 199, Detail: "something new"},
		`399 x "no code"`:                    {Status: 403, Warning: 0, Detail: "no code"},
		``:                                   {Status: 403, Warning: 0, Detail: ""},
	} {
		if got := ParseRefusal(403, header); got != want {
			t.Errorf("%s gave %+v", header, got)
		}
	}
}

func TestReleaseReason(t *testing.T) {
	for header, want := range map[string]ReleaseReason{
		`SIP ;cause=200 ;text="user requested release"`: ReleasedByUser,
		`Q.850;cause=16`:          ReleasedUnexplained,
		ReleasedHangTime.Header(): ReleasedHangTime,
	} {
		if got := ParseReleaseReason(header); got != want {
			t.Errorf("%s gave %s", header, got)
		}
	}
}
