package body

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"muster/internal/mcptt"
)

// Errand is what a MESSAGE between two servers is for (TS 24.379 §17.3.5.2, §17.3.6, §17.4.6).
type Errand string

// The errands.
const (
	GetUserlist  Errand = "get-userlist-adhoc-group-call-request"
	Userlist     Errand = "get-userlist-adhoc-group-call-response"
	AddUsers     Errand = "adhoc-group-call-add-participants-request"
	RemoveUsers  Errand = "adhoc-group-call-remove-participants-request"
	CallReleased Errand = "adhoc-group-call-release-notification-request"
)

// BetweenServers is the part of an info body that only servers exchange. All but Errand are Muster's extensions.
type BetweenServers struct {
	Errand Errand
	// Sequence rises with each list that a server sends. Zero is none.
	Sequence int
	// Lease is how long criteria are to be evaluated unless they are asked for again.
	Lease time.Duration
	// Definitions gives the labels and areas that the criteria name.
	Definitions string
	Vouched     *Vouched
}

// Vouched is what a server says of its own user.
type Vouched struct {
	Name          string
	Rights        []mcptt.Right
	FloorPriority uint8
	// Abandons says that the user's calls do not go on without a required acknowledgement.
	Abandons bool
}

func (b BetweenServers) write(w *writer) {
	marker := "req-type"
	if b.Errand == Userlist {
		marker = "resp-type"
	}
	w.wrapped(marker, "mcpttString", string(b.Errand))
	if b.Sequence > 0 {
		w.leaf("m:sequence", strconv.Itoa(b.Sequence), extensionPrefix)
	}
	writeMilliseconds(w, "m:lease-ms", b.Lease)
	if b.Definitions != "" {
		w.leaf("m:definitions", b.Definitions, extensionPrefix)
	}
	if v := b.Vouched; v != nil {
		rights := make([]string, len(v.Rights))
		for i, right := range v.Rights {
			rights[i] = string(right)
		}
		w.leaf("m:vouched", v.Name, extensionPrefix,
			attr{"rights", strings.Join(rights, " ")}, attr{"floor-priority", strconv.Itoa(int(v.FloorPriority))}, flag("abandons", v.Abandons))
	}
}

// readBetweenServers takes the errand from either marker, as the standard's two sides disagree about which has it.
func readBetweenServers(root *element) BetweenServers {
	b := BetweenServers{
		Errand: Errand(strings.ToLower(cmp.Or(root.first("req-type").text(), root.first("resp-type").text()))),
		Lease:  milliseconds(root.first("lease-ms")), Definitions: root.first("definitions").text(),
	}
	if n, err := strconv.Atoi(root.first("sequence").text()); err == nil {
		b.Sequence = max(n, 0)
	}
	if e := root.first("vouched"); e != nil {
		priority, _ := strconv.ParseUint(e.attr("floor-priority"), 10, 8)
		b.Vouched = &Vouched{Name: e.text(), FloorPriority: uint8(priority), Abandons: e.isTrue("abandons")}
		for right := range strings.FieldsSeq(e.attr("rights")) {
			b.Vouched.Rights = append(b.Vouched.Rights, mcptt.Right(right))
		}
	}
	return b
}
