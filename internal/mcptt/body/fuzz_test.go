package body

import (
	"reflect"
	"testing"

	"muster/internal/mcptt"
	"muster/internal/mcptt/geo"
)

// FuzzBodies gives a message's body to every reader. A list or a roster that is read can be written and read again.
func FuzzBodies(f *testing.F) {
	const id = mcptt.ID("sip:a@x")
	for _, part := range []Part{
		List{{ID: id, Required: true, Method: Remove}}.Part(),
		Conference{Group: id, Participants: []mcptt.Participant{{ID: id, State: mcptt.Declined, Agency: "A"}}, Details: mcptt.Details{Owner: id}}.Part(),
		Location{Reports: []LocationReport{{Point: &geo.Point{Lat: 1, Lon: 2}, Emergency: true}}}.Part(),
		Location{Configuration: &LocationConfiguration{Metres: 1}}.Part(),
		Presence{Topic: AliasTopic, User: id, Active: []mcptt.ID{id}}.Part(),
		Settings{ClientID: "c", AnswerMode: mcptt.Manual}.Part(),
		Directory{Users: []DirectoryUser{{ID: id}}, System: &DirectorySystem{}}.Part(),
		CallKeys{Generation: 1, Sealed: map[mcptt.ID][]byte{id: {1}}}.Part(),
		{Data: []byte(`<mcptt-user-profile><Common><MCPTTUserID><uri-entry>sip:a@x</uri-entry></MCPTTUserID></Common></mcptt-user-profile>`)},
		{Data: []byte(`<service-configuration-info><service-configuration-params/></service-configuration-info>`)},
		{Data: []byte("--b\r\nContent-Type: application/sdp\r\n\r\nv=0\r\n--b--\r\n")},
	} {
		f.Add(part.Data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var ps Parts
		for _, kind := range []Type{TypeList, TypeConference, TypeLocation, TypePresence, TypeSettings, TypeDirectory, TypeCallKeys} {
			ps = append(ps, Part{kind, data})
		}
		if want, err := ps.List(); err == nil {
			got, err := Parts{want.Part()}.List()
			same(t, got, err, want)
		}
		if want, err := ps.Conference(); err == nil {
			if got, err := (Parts{want.Part()}).Conference(); err != nil || !reflect.DeepEqual(got.Participants, want.Participants) {
				t.Errorf("%+v comes back as %+v, %v", want, got, err)
			}
		}
		if location, err := ps.Location(); err == nil && location.Position() != nil && !location.Position().Valid() {
			t.Errorf("%v is no position", location.Position())
		}
		if parts, _ := Split("multipart/mixed;boundary=b", data); len(parts) > maxParts {
			t.Errorf("%d parts are taken", len(parts))
		}
		_, _ = ps.Presence()
		_, _ = ps.Settings()
		_, _ = ps.Directory()
		_, _ = ps.CallKeys()
		_, _ = ParseUserProfile(data)
		_, _ = ParseServiceConfig(data)
	})
}
