package body

import (
	"bytes"
	"errors"
	"fmt"

	"muster/internal/mcptt"
)

// Topic is what a pidf body is about. Functional aliases and affiliations follow one pattern in different words.
type Topic struct{ namespace, item, idAttribute, requestID, granted string }

// The topics (TS 24.379 §9A.3.1 and §9.3.1).
var (
	AliasTopic = Topic{"urn:3gpp:ns:mcpttPresInfoFA:1.0", "functionalAlias", "functionalAliasID", "p-id-fa", "activated"}
	GroupTopic = Topic{"urn:3gpp:ns:mcpttPresInfo:1.0", "affiliation", "group", "p-id", "affiliated"}
)

// Presence is the pidf body that asks for a user's functional aliases or affiliations, or reports them.
type Presence struct {
	Topic    Topic
	User     mcptt.ID
	ClientID string
	// RequestID is chosen by a PUBLISH and repeated by the NOTIFY that gives its outcome.
	RequestID string
	// Wanted is the whole set that a PUBLISH asks for.
	Wanted   []mcptt.ID
	TakeOver bool
	// Active and Contested are in a NOTIFY. A contested alias is full, and could be taken over.
	Active, Contested []mcptt.ID
}

const statusContested = "take-over-possible"

// Part writes the body.
func (p Presence) Part() Part {
	w := newWriter("presence", "urn:ietf:params:xml:ns:pidf", attr{"xmlns:p", p.Topic.namespace}, attr{"entity", string(p.User)})
	w.open("tuple", attr{"id", p.ClientID})
	w.open("status")
	write := func(ids []mcptt.ID, status string) {
		for _, id := range ids {
			w.leaf("p:"+p.Topic.item, "", attr{p.Topic.idAttribute, string(id)}, attr{"status", status})
		}
	}
	write(p.Wanted, "")
	write(p.Active, p.Topic.granted)
	write(p.Contested, statusContested)
	if p.TakeOver {
		w.leaf("p:take-over", string(True))
	}
	w.close()
	w.close()
	w.optional("p:"+p.Topic.requestID, p.RequestID)
	return w.part(TypePresence)
}

// Presence reads the pidf body.
func (ps Parts) Presence() (Presence, error) {
	data, ok := ps.Find(TypePresence)
	if !ok {
		return Presence{}, errors.New("no pidf body")
	}
	root, err := parseXML(data, "presence")
	if err != nil {
		return Presence{}, err
	}
	topic := topicOf(root, data)
	takeOver, _ := cleanFlag(root.first("take-over").text())
	p := Presence{Topic: topic, ClientID: root.first("tuple").attr("id"), RequestID: root.first(topic.requestID).text(), TakeOver: Flag(takeOver) == True}
	p.User, _ = mcptt.ParseID(root.attr("entity")) // the server goes by who sent it
	for _, e := range root.all(topic.item) {
		id, err := mcptt.ParseID(e.attr(topic.idAttribute))
		if err != nil {
			return Presence{}, fmt.Errorf("pidf body: %w", err)
		}
		switch e.attr("status") {
		case "":
			p.Wanted = append(p.Wanted, id)
		case topic.granted:
			p.Active = append(p.Active, id)
		case statusContested:
			p.Contested = append(p.Contested, id)
		}
	}
	return p, nil
}

// topicOf goes by the elements, and by the declared namespace where an empty set has none.
func topicOf(root *element, data []byte) Topic {
	for _, topic := range []Topic{AliasTopic, GroupTopic} {
		if root.first(topic.item) != nil || root.first(topic.requestID) != nil {
			return topic
		}
	}
	if bytes.Contains(data, []byte(GroupTopic.namespace)) {
		return GroupTopic
	}
	return AliasTopic
}
