package body

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"muster/internal/mcptt"
)

// Flag is an indicator, for which absent and false mean different things.
type Flag string

// The values of a Flag.
const (
	Absent Flag = ""
	False  Flag = "false"
	True   Flag = "true"
)

// AliasStatusRequest is the request-type of a subscription to one's functional aliases.
const AliasStatusRequest = "functional-alias-status-determination"

// Info is the info body of TS 24.379 annex F.1.
type Info struct {
	AccessToken  string
	SessionType  mcptt.Session
	RequestURI   mcptt.ID
	CallingUser  mcptt.ID
	CallingGroup mcptt.ID
	// GroupEmergency and GroupAlert are Emergency and Alert for prearranged groups and private calls.
	GroupEmergency, GroupAlert, GroupAlertReceived Flag
	ImminentPeril                                  Flag
	Broadcast                                      Flag
	Organisation                                   string
	OriginatedBy                                   mcptt.ID
	ClientID                                       string

	Emergency          Flag
	Criteria           string
	PreconfiguredGroup mcptt.ID
	MultipleDevices    Flag
	Encrypted          Flag
	// Alias is the sender's or the caller's; CalledAlias is the one that selected the invitee.
	Alias, CalledAlias mcptt.ID
	LocationOfAlias    mcptt.ID
	ToAlias            Flag
	RequestType        string
	// Priority is the one that the caller asks for. Zero is none.
	Priority             int
	Alert, AlertReceived Flag
	// AlertGroup says that RequestURI is the group of an alert.
	AlertGroup      Flag
	AlertOutcome    mcptt.AlertOutcome
	NonAcknowledged []mcptt.ID

	// The rest are Muster's extensions. AckTimeout is how long the server waits for required users; AlertAge is how
	// long ago an alert was raised; OpenAlerts, unless nil, lists the groups of the alerts open for this user.
	AckTimeout, AlertAge time.Duration
	OpenAlerts           []mcptt.ID
	// XCAPRoot is where the server has the user's documents.
	XCAPRoot string
	// KeyService is the URL of the key service, and FloorKey the ID of the client-server key that the server has taken.
	KeyService, FloorKey string
	// CallKey says that an encrypted call has a key of its own.
	CallKey Flag
	// Name, unless nil, names the call. Owner is who has the call or, in a request, who is to have it.
	Name     *string
	HoldOpen Flag
	Owner    mcptt.ID

	BetweenServers
}

// field ties an element to its place in an Info.
type field struct {
	name    string
	wrapper string // empty where the schema has plain text
	value   *string
	// clean checks what a peer sent and returns its canonical form. Nil takes any text.
	clean func(string) (string, error)
}

// params lists the children of mcptt-Params in the schema's order.
func (i *Info) params() []field {
	return []field{
		{"mcptt-access-token", "mcpttString", &i.AccessToken, nil},
		{"session-type", "", (*string)(&i.SessionType), nil},
		{"mcptt-request-uri", "mcpttURI", (*string)(&i.RequestURI), cleanID},
		{"mcptt-calling-user-id", "mcpttURI", (*string)(&i.CallingUser), cleanID},
		{"mcptt-calling-group-id", "mcpttURI", (*string)(&i.CallingGroup), cleanID},
		{"emergency-ind", "mcpttBoolean", (*string)(&i.GroupEmergency), cleanFlag},
		{"alert-ind", "mcpttBoolean", (*string)(&i.GroupAlert), cleanFlag},
		{"imminentperil-ind", "mcpttBoolean", (*string)(&i.ImminentPeril), cleanFlag},
		{"broadcast-ind", "", (*string)(&i.Broadcast), cleanFlag},
		{"mc-org", "", &i.Organisation, nil},
		{"originated-by", "mcpttURI", (*string)(&i.OriginatedBy), cleanID},
		{"mcptt-client-id", "mcpttString", &i.ClientID, nil},
		{"alert-ind-rcvd", "mcpttBoolean", (*string)(&i.GroupAlertReceived), cleanFlag},
	}
}

// extensions lists the children of mcptt-Params/anyExt.
func (i *Info) extensions() []field {
	return []field{
		{"adhoc-emergency-ind", "", (*string)(&i.Emergency), cleanFlag},
		{"call-participants-criterias", "", &i.Criteria, nil},
		{"preconfigured-group-id", "", (*string)(&i.PreconfiguredGroup), cleanID},
		{"functional-alias-URI", "mcpttURI", (*string)(&i.Alias), cleanID},
		{"called-functional-alias-URI", "mcpttURI", (*string)(&i.CalledAlias), cleanID},
		{"location-of-functional-alias-URI", "mcpttURI", (*string)(&i.LocationOfAlias), cleanID},
		{"call-to-functional-alias-ind", "", (*string)(&i.ToAlias), cleanFlag},
		{"end-to-end-security", "", (*string)(&i.Encrypted), cleanFlag},
		{"request-type", "", &i.RequestType, nil},
		{"adhoc-alert-ind", "", (*string)(&i.Alert), cleanFlag},
		{"adhoc-alert-ind-rcvd", "", (*string)(&i.AlertReceived), cleanFlag},
		{"adhoc-grp-emg-alert-grp-ind", "", (*string)(&i.AlertGroup), cleanFlag},
		{"adhoc-additional-information", "", (*string)(&i.AlertOutcome), nil},
		{"multiple-devices-ind", "mcpttBoolean", (*string)(&i.MultipleDevices), cleanFlag},
	}
}

// ours lists Muster's own children of anyExt that hold plain text.
func (i *Info) ours() []field {
	return []field{
		{"xcap-root", "", &i.XCAPRoot, nil},
		{"key-service", "", &i.KeyService, nil},
		{"floor-key", "", &i.FloorKey, nil},
		{"call-key", "", (*string)(&i.CallKey), cleanFlag},
		{"hold-open", "", (*string)(&i.HoldOpen), cleanFlag},
		{"call-owner", "", (*string)(&i.Owner), cleanID},
	}
}

// Part writes the body.
func (i Info) Part() Part {
	w := newWriter("mcpttinfo", "urn:3gpp:ns:mcpttInfo:1.0")
	w.open("mcptt-Params")
	writeFields(w, i.params())
	w.open("anyExt")
	writeFields(w, i.extensions())
	if i.Priority > 0 {
		w.leaf("user-requested-priority", strconv.Itoa(i.Priority))
	}
	for _, id := range i.NonAcknowledged {
		w.wrapped("non-acknowledged-user", "mcpttURI", string(id))
	}
	i.write(w)
	writeMilliseconds(w, "m:ack-timeout-ms", i.AckTimeout)
	writeMilliseconds(w, "m:alert-age-ms", i.AlertAge)
	for _, f := range i.ours() {
		if *f.value != "" {
			w.leaf("m:"+f.name, *f.value, extensionPrefix)
		}
	}
	if i.Name != nil {
		w.leaf("m:call-name", *i.Name, extensionPrefix)
	}
	if i.OpenAlerts != nil {
		w.open("m:open-alerts", extensionPrefix)
		for _, id := range i.OpenAlerts {
			w.leaf("m:group", string(id))
		}
		w.close()
	}
	w.closeUnlessEmpty()
	return w.part(TypeInfo)
}

func writeMilliseconds(w *writer, name string, d time.Duration) {
	if d >= time.Millisecond {
		w.leaf(name, strconv.FormatInt(d.Milliseconds(), 10), extensionPrefix)
	}
}

func writeFields(w *writer, fields []field) {
	for _, f := range fields {
		if f.wrapper == "" {
			w.optional(f.name, *f.value)
		} else {
			w.wrapped(f.name, f.wrapper, *f.value)
		}
	}
}

// Info reads the info body. A message without one gives the zero Info.
func (ps Parts) Info() (Info, error) {
	data, ok := ps.Find(TypeInfo)
	if !ok {
		return Info{}, nil
	}
	root, err := parseXML(data, "mcpttinfo")
	if err != nil {
		return Info{}, err
	}
	info := Info{BetweenServers: readBetweenServers(root)}
	for _, f := range slices.Concat(info.params(), info.extensions(), info.ours()) {
		if *f.value, err = f.read(root.first(f.name)); err != nil {
			return Info{}, fmt.Errorf("mcpttinfo body: <%s>: %w", f.name, err)
		}
	}
	if name := root.first("call-name"); name != nil {
		info.Name = new(name.text())
	}
	info.Priority = wholeNumber(root.first("user-requested-priority"))
	info.AckTimeout, info.AlertAge = milliseconds(root.first("ack-timeout-ms")), milliseconds(root.first("alert-age-ms"))
	info.NonAcknowledged = appendIDs(nil, root.all("non-acknowledged-user"))
	if open := root.first("open-alerts"); open != nil {
		info.OpenAlerts = appendIDs([]mcptt.ID{}, open.all("group"))
	}
	return info, nil
}

func milliseconds(e *element) time.Duration {
	n, err := strconv.ParseUint(e.text(), 10, 40)
	if err != nil {
		return 0
	}
	return time.Duration(n) * time.Millisecond
}

func appendIDs(ids []mcptt.ID, elements []*element) []mcptt.ID {
	for _, e := range elements {
		if id, err := mcptt.ParseID(e.text()); err == nil {
			ids = append(ids, id)
		}
	}
	return ids
}

func (f field) read(e *element) (string, error) {
	if e.attr("type") == "Encrypted" {
		return "", errors.New("XML encryption is not supported")
	}
	if e.text() == "" || f.clean == nil {
		return e.text(), nil
	}
	return f.clean(e.text())
}

func cleanID(text string) (string, error) {
	id, err := mcptt.ParseID(text)
	return string(id), err
}

func cleanFlag(text string) (string, error) {
	switch strings.ToLower(text) {
	case "true", "1":
		return string(True), nil
	case "false", "0":
		return string(False), nil
	}
	return "", fmt.Errorf("%.40q is neither true nor false", text)
}
