package body

import (
	"slices"
	"strconv"
	"strings"

	"muster/internal/mcptt"
)

// UserProfilePath returns where, under an XCAP root, a user's profile is (TS 24.484 §8.3.2.8).
func UserProfilePath(user string) string {
	return "org.3gpp.mcptt.user-profile/users/" + user + "/mcptt-user-profile-1.xml"
}

// UserProfile is the user profile document of TS 24.484 §8.3.2.
type UserProfile struct {
	User     Named
	Contacts []Named
	// Groups are those that the user is a member of, and Implicit those to which signing in affiliates them.
	Groups, Implicit []Named
	// Aliases are those that the user may activate, and CallableAliases those that they may call.
	Aliases, CallableAliases []Named
	Rights                   []mcptt.Right
	MayTakeOver              bool
}

// Named is an entry of a list in a profile.
type Named struct {
	ID   mcptt.ID
	Name string
	// Tags are Muster's extension.
	Tags []string
}

// permission is an element of a profile's rules. Those of later releases stand in anyExt.
type permission struct {
	element string
	right   mcptt.Right
	later   bool
}

// permissions has the element that decides about a right first, and then any that follow from it.
var permissions = []permission{
	{"allow-adhoc-group-call", mcptt.RightCall, true},
	{"allow-adhoc-group-call-participation", mcptt.RightParticipate, true},
	{"allow-emergency-adhoc-group-call", mcptt.RightEmergencyCall, true},
	{"allow-imminent-peril-adhoc-group-call", mcptt.RightImminentPerilCall, true},
	{"allow-to-modify-adhoc-group-call-participants-info", mcptt.RightModify, true},
	{"allow-to-recv-adhoc-group-call-participants-info", mcptt.RightSeeParticipants, true},
	{"allow-to-receive-non-acknowledged-users-information", mcptt.RightSeeNonAcknowledged, true},
	{"allow-activate-adhoc-group-emergency-alert", mcptt.RightRaiseAlert, true},
	{"allow-cancel-adhoc-group-emergency-alert", mcptt.RightCancelAlert, true},
	{"allow-to-setup-adhoc-group-call-using-emergency-alert-adhoc-group", mcptt.RightCallAlertGroup, true},
	{"allow-location-info-when-talking", mcptt.RightShareLocation, true},
	{"allow-private-call", mcptt.RightPrivateCall, false},
	{"allow-automatic-commencement", mcptt.RightPrivateCall, false},
	{"allow-manual-commencement", mcptt.RightPrivateCall, false},
	{"allow-private-call-to-any-user", mcptt.RightPrivateCall, false},
	{"allow-private-call-participation", mcptt.RightParticipate, false},
	{"allow-emergency-group-call", mcptt.RightEmergencyCall, false},
	{"allow-emergency-private-call", mcptt.RightEmergencyCall, false},
	{"allow-imminent-peril-call", mcptt.RightImminentPerilCall, false},
	{"allow-activate-emergency-alert", mcptt.RightRaiseAlert, false},
	{"allow-cancel-emergency-alert", mcptt.RightCancelAlert, false},
	{"allow-cancel-group-emergency", mcptt.RightCancelAnyAlert, false},
	{"allow-cancel-imminent-peril", mcptt.RightCancelAnyAlert, false},
	{"allow-revoke-transmit", mcptt.RightModify, false},
}

// unnamedRights have no element in the standard's profile. They are worth trying unless our extension denies them.
var unnamedRights = []mcptt.Right{mcptt.RightBroadcastCall, mcptt.RightSeeLocations}

const takeOverElement = "allow-takeover-functional-alias-other-user"

// Part writes the document.
func (p UserProfile) Part() Part {
	w := newWriter("mcptt-user-profile", "urn:3gpp:mcptt:user-profile:1.0", attr{"xmlns:cp", "urn:ietf:params:xml:ns:common-policy"},
		extensionPrefix, attr{"XUI-URI", string(p.User.ID)}, attr{"user-profile-index", "1"})
	w.leaf("Status", string(True))
	w.open("Common", attr{"index", "1"})
	p.User.write(w, "MCPTTUserID")
	if len(p.Contacts) > 0 { // the schema has no empty list
		w.open("PrivateCall")
		writeList(w, "PrivateCallList", "PrivateCallURI", p.Contacts)
		w.close()
	}
	w.leaf("MissionCriticalOrganization", p.User.ID.Domain())
	w.close()

	w.open("OnNetwork", attr{"index", "1"})
	writeList(w, "MCPTTGroupInfo", "entry", p.Groups)
	writeList(w, "ImplicitAffiliations", "entry", p.Implicit)
	w.open("anyExt")
	writeList(w, "FunctionalAliasList", "entry", p.Aliases)
	writeList(w, "ListOfAllowedFAsToCall", "entry", p.CallableAliases)
	w.close()
	w.close()
	p.writeRules(w)
	return w.part(TypeUserProfile)
}

func (p UserProfile) writeRules(w *writer) {
	write := func(later bool) {
		for _, permission := range permissions {
			if permission.later == later {
				w.leaf(permission.element, strconv.FormatBool(slices.Contains(p.Rights, permission.right)))
			}
		}
	}
	w.open("cp:ruleset")
	w.open("cp:rule", attr{"id", "rights"})
	w.open("cp:actions")
	write(false)
	w.open("anyExt")
	write(true)
	w.leaf(takeOverElement, strconv.FormatBool(p.MayTakeOver))
	for _, right := range unnamedRights {
		w.leaf("m:allow-"+string(right), strconv.FormatBool(slices.Contains(p.Rights, right)))
	}
}

func writeList(w *writer, list, item string, entries []Named) {
	w.open(list)
	for _, entry := range entries {
		entry.write(w, item)
	}
	w.close()
}

func (n Named) write(w *writer, item string) {
	w.open(item)
	w.leaf("uri-entry", string(n.ID))
	w.optional("display-name", n.Name)
	for _, tag := range n.Tags {
		w.leaf("m:tag", tag)
	}
	w.close()
}

// ParseUserProfile reads the document. An entry that is no MCPTT ID, such as a telephone number, is left out.
func ParseUserProfile(data []byte) (UserProfile, error) {
	root, err := parseXML(data, "mcptt-user-profile")
	if err != nil {
		return UserProfile{}, err
	}
	onNetwork := root.first("OnNetwork")
	list := func(name string) (entries []Named) {
		for _, e := range onNetwork.all(name) {
			entries = append(entries, readNamed(e.all("entry"))...)
		}
		return entries
	}
	p := UserProfile{
		Contacts: readNamed(root.first("PrivateCallList").all("PrivateCallURI")), Groups: list("MCPTTGroupInfo"), Implicit: list("ImplicitAffiliations"),
		Aliases: list("FunctionalAliasList"), CallableAliases: list("ListOfAllowedFAsToCall"), MayTakeOver: root.first(takeOverElement).says(True),
	}
	if self := readNamed(root.all("MCPTTUserID")); len(self) > 0 {
		p.User = self[0]
	}
	rules, decided := root.first("ruleset"), map[mcptt.Right]bool{}
	for _, permission := range permissions {
		if e := rules.first(permission.element); e != nil && !decided[permission.right] {
			if decided[permission.right] = true; e.says(True) {
				p.Rights = append(p.Rights, permission.right)
			}
		}
	}
	for _, right := range unnamedRights {
		if !rules.first("allow-" + string(right)).says(False) {
			p.Rights = append(p.Rights, right)
		}
	}
	return p, nil
}

func readNamed(elements []*element) (entries []Named) {
	for _, e := range elements {
		id, err := mcptt.ParseID(e.first("uri-entry").text())
		if err != nil {
			continue
		}
		entry := Named{ID: id, Name: strings.Join(strings.Fields(e.first("display-name").text()), " ")}
		for _, tag := range e.all("tag") {
			entry.Tags = append(entry.Tags, tag.text())
		}
		entries = append(entries, entry)
	}
	return entries
}
