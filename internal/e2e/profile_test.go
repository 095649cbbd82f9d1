package e2e

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/icholy/digest"

	"muster/client"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

func standardOnly(c *config.Config) { c.LiveDirectory = false }

func TestUserProfileSaysWhatTheLiveDirectorySays(t *testing.T) {
	live, standard := Start(t, WithGroups), Start(t, WithGroups, standardOnly, WithPasswords(t))
	for _, name := range []string{"desk1", "engine1", "observer"} {
		a, b := live.SignIn(name, Observing), standard.SignIn(name, Observing)
		describe := func(u *User) string {
			system, users := u.System(), u.Directory()
			var lines []string
			for _, user := range users {
				if user.ID != u.ID() {
					lines = append(lines, fmt.Sprint(user.ID, user.Name, user.Tags))
				}
			}
			return fmt.Sprint(lines, slices.Sorted(slices.Values(system.Rights)), system.MaxInvitees, system.Aliases, system.Groups)
		}
		equal(t, "the profile of "+name, describe(b), describe(a))
		equal(t, "being live", [2]bool{a.System().Live, b.System().Live}, [2]bool{true, false})
	}
}

func TestDocumentsAreServedOnlyToTheirUser(t *testing.T) {
	s := Start(t, WithPasswords(t))
	get := func(path, user, tag string) (*http.Response, string) {
		req, err := http.NewRequestWithContext(Context(t), http.MethodGet, s.XCAPRoot()+path, nil)
		must(t, err)
		req.Header.Set("If-None-Match", tag)
		res, err := (&digest.Transport{Username: user, Password: PasswordOf(user), Transport: &http.Transport{DisableKeepAlives: true}}).RoundTrip(req)
		must(t, err)
		defer res.Body.Close()
		text, _ := io.ReadAll(res.Body)
		return res, string(text)
	}
	const profile = "org.3gpp.mcptt.user-profile/users/sip:engine1@mc.example/mcptt-user-profile-1.xml"
	const service = "org.3gpp.mcptt.service-config/global/service-config.xml"
	res, text := get(profile, "engine1", "") //nolint:bodyclose // get has closed it
	contains(t, "the profile", text, `XUI-URI="sip:engine1@mc.example"`, "<allow-adhoc-group-call>true<", "<allow-imminent-peril-adhoc-group-call>false<",
		"<FunctionalAliasList><entry><uri-entry>sip:incident-commander@mc.example<")
	status := func(path, user, tag string) int {
		res, _ := get(path, user, tag) //nolint:bodyclose // get has closed it
		return res.StatusCode
	}
	equal(t, "the status of an unchanged document", status(profile, "engine1", res.Header.Get("ETag")), 304)
	equal(t, "the status for another user", status(profile, "desk1", ""), 401)
	equal(t, "the status for a user", status(service, "desk1", ""), 200)
	equal(t, "the status for a stranger", status(service, "nobody", ""), 401)
}

// foreignProfile is laid out by hand after the schema of TS 24.484 §8.3.2.3, with other prefixes than ours.
const foreignProfile = `<?xml version="1.0" encoding="ISO-8859-1"?>
<up:mcptt-user-profile xmlns:up="urn:3gpp:mcptt:user-profile:1.0" xmlns="urn:ietf:params:xml:ns:common-policy" XUI-URI="sip:desk1@mc.example" user-profile-index="1">
 <up:Common index="0"><up:PrivateCall><up:PrivateCallList>
  <up:PrivateCallURI><up:uri-entry>sip:engine1@mc.example</up:uri-entry><up:display-name xml:lang="de">L` + "\xf6" + `schzug
   1</up:display-name></up:PrivateCallURI>
  <up:PrivateCallURI><up:uri-entry>tel:+4930123</up:uri-entry></up:PrivateCallURI>
 </up:PrivateCallList></up:PrivateCall></up:Common>
 <up:OffNetwork><up:MCPTTGroupInfo><up:entry><up:uri-entry>sip:direct@mc.example</up:uri-entry></up:entry></up:MCPTTGroupInfo></up:OffNetwork>
 <up:OnNetwork><up:MCPTTGroupInfo><up:entry><up:uri-entry>sip:fire@mc.example</up:uri-entry></up:entry></up:MCPTTGroupInfo></up:OnNetwork>
 <ruleset><rule id="a"><actions><up:allow-private-call>1</up:allow-private-call><up:allow-emergency-group-call>true</up:allow-emergency-group-call>
  <up:anyExt><up:allow-adhoc-group-call>true</up:allow-adhoc-group-call></up:anyExt></actions></rule></ruleset>
</up:mcptt-user-profile>`

func TestAnotherVendorsProfileIsRead(t *testing.T) {
	cms := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case !strings.HasPrefix(r.URL.Path, "/cms/"):
			http.NotFound(w, r)
		case strings.HasSuffix(r.URL.Path, "/users/sip:desk1@mc.example/mcptt-user-profile-1.xml"):
			_, _ = io.WriteString(w, foreignProfile)
		default: // without adhoc-group-call, that service is off
			_, _ = io.WriteString(w, `<service-configuration-info xmlns="urn:3gpp:ns:mcpttServiceConfig:1.0"/>`)
		}
	}))
	defer cms.Close()
	s := Start(t, standardOnly)
	desk := s.SignIn("desk1", Observing, func(c *client.Config) { c.XCAP = cms.URL + "/cms" })
	system := desk.System()
	equal(t, "the groups", fmt.Sprint(system.Groups), "[{sip:fire@mc.example fire normal false }]")
	equal(t, "the rights", fmt.Sprint(system.Rights), "[adhoc-call private-call emergency-call broadcast-call see-locations]")
	equal(t, "ad hoc calls being off", system.AdhocOff, true)

	desk.SetContacts([]client.User{{ID: ID("engine1"), Name: "Mine"}, {ID: ID("medic1"), Name: "Medic One"}})
	equal(t, "the names", fmt.Sprint(len(desk.Directory()), desk.Name(ID("engine1")), "/", desk.Name(ID("medic1"))), "2Löschzug 1/Medic One")

	lost, err := client.New(client.Config{Server: s.Addr().String(), ID: ID("engine1"), XCAP: cms.URL, Observe: true})
	must(t, err)
	defer lost.Close()
	for ev := range lost.Events(Context(t)) {
		if unavailable, ok := ev.(client.ProfileUnavailable); ok {
			contains(t, "the cause", unavailable.Err.Error(), "404")
			return
		}
	}
	t.Error("a profile that cannot be read was not reported")
}
