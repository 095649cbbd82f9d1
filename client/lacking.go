package client

import (
	"errors"
	"slices"

	"github.com/emiago/sipgo/sip"

	"muster/internal/mcptt"
)

// ErrUnsupported is the error of a request that only a Muster server understands.
var ErrUnsupported = errors.New("this server does not have that feature")

// misunderstood returns ErrUnsupported for the refusal of a re-INVITE that the server could make nothing of. To a
// standard server, one with neither a list nor criteria is a change that names nobody.
func misunderstood(err error) error {
	statuses := []int{
		sip.StatusBadRequest, sip.StatusMethodNotAllowed, sip.StatusUnsupportedMediaType, sip.StatusBadExtension,
		sip.StatusNotAcceptableHere, sip.StatusNotImplemented,
	}
	refused, ok := errors.AsType[*RefusedError](err)
	if ok && (mcptt.Warning(refused.Warning) == mcptt.WarnNoParticipants || refused.Warning == 0 && slices.Contains(statuses, refused.Status)) {
		return ErrUnsupported
	}
	return err
}
