package webradio

import (
	"cmp"

	"muster/client"
)

// view is all that a page shows. page/static/types.js has its other half.
type view struct {
	Unit string `json:"unit"`
	// Ready says that the unit is signed in.
	Ready      bool      `json:"ready"`
	Call       *callView `json:"call"`
	OtherCalls int       `json:"otherCalls"`
	Emergency  distress  `json:"emergency"`
	// Alerts names the others who are in emergency.
	Alerts   []string `json:"alerts"`
	Position *place   `json:"position"`
	// Refused is the number of the last press that came to nothing.
	Refused int    `json:"refused"`
	Notice  notice `json:"notice"`
}

type callView struct {
	Title      string            `json:"title"`
	Kind       client.Kind       `json:"kind"`
	Calling    bool              `json:"calling"`
	Floor      client.FloorState `json:"floor"`
	Talker     string            `json:"talker"`
	ListenOnly bool              `json:"listenOnly"`
}

// distress is how far the unit's own emergency has come.
type distress string

const (
	calm    distress = ""
	sending distress = "sending"
	raised  distress = "raised"
	unheard distress = "unheard" // the server has refused the alert
)

type place struct {
	Lat float64 `json:"lat"`
	Lon float64 `json:"lon"`
}

// notice is the last thing worth saying. Its number tells a repeat from the same one.
type notice struct {
	Number int    `json:"number"`
	Text   string `json:"text"`
}

func (p *phone) view() view {
	v := view{Unit: p.unit.Name, Ready: p.ready(), Alerts: []string{}, Refused: p.refused, Notice: p.notice}
	if at := p.client.Position(); at != nil {
		v.Position = &place{Lat: at.Lat, Lon: at.Lon}
	}
	if p.call != nil {
		v.Call, v.OtherCalls = p.callView(p.call.State()), max(0, len(p.client.Calls())-1)
	}
	if state := p.client.Emergency(); state.AlertPending {
		v.Emergency = sending
	} else if state.Active {
		v.Emergency = unheard
	}
	for _, alert := range p.client.Alerts() {
		if alert.User == p.unit.ID {
			v.Emergency = raised
		} else {
			v.Alerts = append(v.Alerts, p.client.Name(alert.User))
		}
	}
	return v
}

func (p *phone) callView(state client.CallState) *callView {
	v := &callView{
		Kind: state.Kind, Calling: state.Phase == client.PhaseCalling, Floor: state.Floor.State,
		ListenOnly: state.Phase == client.PhaseActive && !state.Floor.MayRequest,
	}
	switch {
	case state.Details.Name != "":
		v.Title = state.Details.Name
	case state.Session == client.Prearranged:
		v.Title = p.client.Name(state.Group)
	case state.Incoming:
		v.Title = "Call from " + p.client.Name(cmp.Or(state.CallerAlias, state.Caller))
	default:
		v.Title = "Call to the dispatcher"
	}
	if talker := state.Floor.Talker; talker != "" {
		if v.Talker = p.client.Name(talker); state.Floor.TalkerAlias != "" {
			v.Talker += " (" + p.client.Name(state.Floor.TalkerAlias) + ")"
		}
	}
	return v
}
