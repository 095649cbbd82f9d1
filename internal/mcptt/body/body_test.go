package body

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"muster/internal/mcptt"
)

func one(t Type, text string) Parts { return Parts{{t, []byte(text)}} }

func same[T any](t *testing.T, got T, err error, want T) {
	t.Helper()
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v (%v), want %+v", got, err, want)
	}
}

func TestInfoIsWrittenInTheSchemasOrderAndWrappers(t *testing.T) {
	got := Info{ClientID: "urn:uuid:1", SessionType: mcptt.Adhoc, Emergency: True, CallingUser: "sip:a&b@x"}.Part()
	same(t, string(got.Data), nil, `<?xml version="1.0" encoding="UTF-8"?><mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>`+
		`<session-type>adhoc</session-type>`+
		`<mcptt-calling-user-id type="Normal"><mcpttURI>sip:a&amp;b@x</mcpttURI></mcptt-calling-user-id>`+
		`<mcptt-client-id type="Normal"><mcpttString>urn:uuid:1</mcpttString></mcptt-client-id>`+
		`<anyExt><adhoc-emergency-ind>true</adhoc-emergency-ind></anyExt></mcptt-Params></mcpttinfo>`)
}

func TestInfoIsReadOutOfOrderUnderAnyPrefixAndEncoding(t *testing.T) {
	got, err := one(TypeInfo, `<?xml version="1.0" encoding="ISO-8859-1"?>
		<m:mcpttinfo xmlns:m="urn:3gpp:ns:mcpttInfo:1.0"><m:mcptt-Params>
			<m:mcptt-calling-group-id> <m:mcpttString>sip:g@X</m:mcpttString> </m:mcptt-calling-group-id>
			<m:imminentperil-ind>0</m:imminentperil-ind>
			<m:session-type> adhoc </m:session-type><m:unknown/>
		</m:mcptt-Params><m:anyExt><m:call-participants-criterias>s`+"\xfc"+`d</m:call-participants-criterias></m:anyExt></m:mcpttinfo>`).Info()
	same(t, got, err, Info{SessionType: mcptt.Adhoc, CallingGroup: "sip:g@x", ImminentPeril: False, Criteria: "süd"})
}

func TestUnreadableInfoNamesTheCause(t *testing.T) {
	for text, want := range map[string]string{
		`<other/>`:                    "root element",
		`<mcpttinfo>`:                 "EOF",
		`<!DOCTYPE a><mcpttinfo/>`:    "DTD",
		strings.Repeat("<a>", 100000): "deeper than 32",
		`<mcpttinfo><broadcast-ind>maybe</broadcast-ind></mcpttinfo>`:                      "<broadcast-ind>",
		`<mcpttinfo><mcptt-request-uri type="Encrypted">x</mcptt-request-uri></mcpttinfo>`: "encryption",
	} {
		if _, err := one(TypeInfo, text).Info(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s gave %v, want %q in it", text, err, want)
		}
	}
}

func TestSplitFindsPartsByType(t *testing.T) {
	got, err := Split(`Multipart/Mixed; boundary="a b"`, []byte("preamble\r\n--a b\r\ncontent-type: Application/SDP; x=1\r\n\r\nv=0\r\n\r\n--a b\r\n"+
		"Content-Type: application/resource-lists+xml\r\n\r\n<x/>\r\n--a b--"))
	same(t, got, err, Parts{{TypeSDP, []byte("v=0\r\n")}, {TypeList, []byte("<x/>")}})
}

func TestJoinSendsOnePartBareAndLabelsTheList(t *testing.T) {
	contentType, data := one(TypeSDP, "v=0").Join()
	same(t, contentType+" "+string(data), nil, "application/sdp v=0")
	contentType, data = append(one(TypeSDP, "v=0"), one(TypeList, "<x/>")...).Join()
	_, boundary, _ := strings.Cut(contentType, "multipart/mixed;boundary=")
	same(t, strings.ReplaceAll(string(data), boundary, "B"), nil, "--B\r\nContent-Type: application/sdp\r\n\r\nv=0\r\n"+
		"--B\r\nContent-Type: application/resource-lists+xml\r\nContent-Disposition: recipient-list\r\n\r\n<x/>\r\n--B--\r\n")
}

func TestNestedListsAreFlattened(t *testing.T) {
	got, err := one(TypeList, `<resource-lists><list><entry uri="sip:a@x"/><list><entry uri="sip:b@x"><display-name>B</display-name></entry></list></list></resource-lists>`).List()
	same(t, got, err, List{{ID: "sip:a@x"}, {ID: "sip:b@x"}})
}

func TestLocationReportHasLongitudeFirst(t *testing.T) {
	const report = `<Report ReportType="NonEmergency" ReportID="q9"><CurrentLocation><CurrentCoordinate>` +
		`<longitude type="Normal"><threebytes>106931</threebytes></longitude><latitude type="Normal"><threebytes>4553932</threebytes></latitude>` +
		`</CurrentCoordinate><anyExt><locTimestamp>2026-01-05T09:30:00Z</locTimestamp></anyExt></CurrentLocation></Report>`
	got, err := one(TypeLocation, "<location-info>"+report+"</location-info>").Location()
	if err != nil {
		t.Fatal(err)
	}
	if r := got.Reports[0]; int(r.Point.Lat*1e3) != 48858 || int(r.Point.Lon*1e3) != 2294 || r.At.Minute() != 30 {
		t.Errorf("got %v at %v", r.Point, r.At)
	}
	if written := string(got.Part().Data); !strings.Contains(written, report) {
		t.Errorf("written as %s", written)
	}
	if _, err := one(TypeLocation, "<location-info>"+strings.Replace(report, "106931", "16777216", 1)+"</location-info>").Location(); err == nil {
		t.Error("a longitude past 24 bits was read")
	}
}

func TestLocationConfigurationIsReadBack(t *testing.T) {
	want := Location{Configuration: &LocationConfiguration{MinInterval: time.Second, Period: time.Minute, Metres: 20}, RequestID: "r"}
	got, err := Parts{want.Part()}.Location()
	same(t, got, err, want)
}

func TestRosterCarriesEveryAttendanceAndAnyName(t *testing.T) {
	want := Conference{Group: "sip:g@x", Version: 2}
	for state := range endpointStates {
		want.Participants = append(want.Participants, mcptt.Participant{ID: "sip:a@x", Name: `</user> & "Ω"`, State: state})
	}
	got, err := Parts{want.Part()}.Conference()
	same(t, got, err, want)
}

func TestAnotherServersRoster(t *testing.T) {
	got, err := one(TypeConference, `<conference-info entity="sip:g@x" version="7"><users>
		<user entity="sip:a@x"><endpoint><status>disconnected</status></endpoint><endpoint><status>connected</status></endpoint></user>
		<user entity="sip:b@x" state="deleted"/></users></conference-info>`).Conference()
	same(t, got, err, Conference{Group: "sip:g@x", Version: 7, Full: true, Participants: []mcptt.Participant{
		{ID: "sip:a@x", State: mcptt.Joined}, {ID: "sip:b@x", State: mcptt.Left},
	}})
}

func TestNewerDirectoryIsRefused(t *testing.T) {
	if _, err := one(TypeDirectory, `{"format":2}`).Directory(); err == nil || !strings.Contains(err.Error(), "format 2") {
		t.Errorf("got %v", err)
	}
}

// FuzzInfo holds that whatever is read can be written and read again unchanged.
func FuzzInfo(f *testing.F) {
	f.Add(Info{SessionType: mcptt.Adhoc, RequestURI: "sip:a@x", Criteria: "tag:<&>", Broadcast: True}.Part().Data)
	f.Fuzz(func(t *testing.T, data []byte) {
		if want, err := (Parts{{TypeInfo, data}}).Info(); err == nil {
			got, err := Parts{want.Part()}.Info()
			same(t, got, err, want)
		}
	})
}
