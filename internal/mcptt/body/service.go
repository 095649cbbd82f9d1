package body

import (
	"strconv"
	"time"

	"muster/internal/mcptt"
)

// ServiceConfigPath is where, under an XCAP root, the service configuration is (TS 24.484 §8.4.2.8).
const ServiceConfigPath = "org.3gpp.mcptt.service-config/global/service-config.xml"

// ServiceConfig is the service configuration document of TS 24.484 §8.4.2.
type ServiceConfig struct {
	Adhoc       bool
	MaxInvitees int
	Aliases     []ServiceAlias

	// The rest is written for other clients, and not read.
	Domain                           string
	HangTime, MaxDuration, TalkLimit time.Duration
	QueueSize                        int
}

// ServiceAlias is a functional alias of the system.
type ServiceAlias struct {
	ID         mcptt.ID
	MaxHolders int
	TakeOver   bool
	Users      []Named
}

// floorTimers are all demanded by the schema. They are TS 24.380's defaults, which the arbiter uses where it has them.
var floorTimers = [][2]string{
	{"T1-end-of-rtp-media", "PT4S"}, {"T3-stop-talking-grace", "PT3S"}, {"T7-floor-idle", "PT2S"}, {"T8-floor-revoke", "PT1S"},
	{"T11-end-of-RTP-dual", "PT4S"}, {"T12-stop-talking-dual", "PT30S"}, {"T15-conversation", "PT30S"},
	{"T16-map-group-to-bearer", "PT0.5S"}, {"T17-unmap-group-to-bearer", "PT0.2S"}, {"T20-floor-granted", "PT1S"},
	{"T55-connect", "PT2S"}, {"T56-disconnect", "PT2S"},
	{"C7-floor-idle", "10"}, {"C17-unmap-group-to-bearer", "3"}, {"C20-floor-granted", "3"}, {"C55-connect", "3"}, {"C56-disconnect", "3"},
}

// Part writes the document.
func (c ServiceConfig) Part() Part {
	w := newWriter("service-configuration-info", "urn:3gpp:ns:mcpttServiceConfig:1.0")
	w.open("service-configuration-params", attr{"domain", c.Domain})
	w.open("on-network")
	group := func(name string, leaves ...[2]string) {
		w.open(name)
		for _, leaf := range leaves {
			w.leaf(leaf[0], leaf[1])
		}
		w.close()
	}
	hangTime, maxDuration := [2]string{"hang-time", xsDuration(c.HangTime)}, xsDuration(c.MaxDuration)
	group("private-call", hangTime, [2]string{"max-duration-with-floor-control", maxDuration})
	group("transmit-time", [2]string{"time-limit", xsDuration(c.TalkLimit)})
	group("floor-control-queue", [2]string{"depth", strconv.Itoa(c.QueueSize)})
	group("fc-timers-counters", floorTimers...)
	group("signalling-protection", [2]string{"confidentiality-protection", string(False)}, [2]string{"integrity-protection", string(False)})
	for _, level := range [][2]string{{"emergency", "15"}, {"imminent-peril", "8"}, {"normal", "0"}} {
		group(level[0]+"-resource-priority", [2]string{"resource-priority-namespace", "mcpttp"}, [2]string{"resource-priority-priority", level[1]})
	}
	w.open("anyExt")
	group("adhoc-group-call", [2]string{"allow-adhoc-group-call-support", strconv.FormatBool(c.Adhoc)},
		[2]string{"max-no-participants", strconv.Itoa(c.MaxInvitees)}, hangTime, [2]string{"max-duration-of-call", maxDuration})
	w.open("functional-alias-list")
	for _, alias := range c.Aliases {
		if alias.MaxHolders == 0 { // the schema has no word for "no limit"
			alias.MaxHolders = max(1, len(alias.Users))
		}
		w.open("functional-alias-entry")
		w.leaf("functional-alias", string(alias.ID))
		w.leaf("max-simultaneous-activations", strconv.Itoa(alias.MaxHolders))
		w.leaf("allow-takeover", strconv.FormatBool(alias.TakeOver))
		writeList(w, "mcptt-user-list", "entry", alias.Users)
		w.close()
	}
	return w.part(TypeServiceConfig)
}

func xsDuration(d time.Duration) string {
	return "PT" + strconv.FormatFloat(d.Seconds(), 'f', -1, 64) + "S"
}

// ParseServiceConfig reads the document.
func ParseServiceConfig(data []byte) (ServiceConfig, error) {
	root, err := parseXML(data, "service-configuration-info")
	if err != nil {
		return ServiceConfig{}, err
	}
	c := ServiceConfig{Adhoc: root.first("allow-adhoc-group-call-support").says(True), MaxInvitees: wholeNumber(root.first("max-no-participants"))}
	for _, e := range root.all("functional-alias-entry") {
		if id, err := mcptt.ParseID(e.first("functional-alias").text()); err == nil {
			c.Aliases = append(c.Aliases, ServiceAlias{
				ID: id, MaxHolders: wholeNumber(e.first("max-simultaneous-activations")), TakeOver: e.first("allow-takeover").says(True),
				Users: readNamed(e.first("mcptt-user-list").all("entry")),
			})
		}
	}
	return c, nil
}
