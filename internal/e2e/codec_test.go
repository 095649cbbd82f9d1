package e2e

import (
	"bytes"
	"errors"
	"fmt"
	"testing"

	"muster/client"
	"muster/internal/server/config"
	. "muster/internal/systest"
)

func withCodecs(codecs ...client.Codec) func(*client.Config) {
	return func(c *client.Config) { c.Codecs = codecs }
}

func serverCodecs(octetAlign bool, codecs ...client.Codec) func(*config.Config) {
	return func(c *config.Config) { c.Speech = config.Speech{Codecs: codecs, OctetAlign: octetAlign} }
}

// amrFrame is a frame of mode 0, whose last four bits are padding.
const amrFrame = "\x04seventeen-bytes-0"

func TestTheServerChoosesByItsOrderAndTheCallersOffer(t *testing.T) {
	both := []client.Codec{client.Opus, client.AMRWB}
	for _, test := range []struct {
		server, caller []client.Codec
		want           client.Codec
	}{
		{both, []client.Codec{client.AMRWB, client.Opus}, client.Opus},
		{both, both[1:], client.AMRWB},
		{[]client.Codec{client.AMRWB, client.Opus}, both, client.AMRWB},
		{[]client.Codec{client.AMRWB, client.Opus}, nil, client.Opus},
	} {
		t.Run(fmt.Sprint(test), func(t *testing.T) {
			s := Start(t, serverCodecs(false, test.server...))
			desk, engine := s.SignIn("desk1", withCodecs(test.caller...)), s.SignIn("engine1", withCodecs(both...))
			calls := desk.Gather(engine)
			for _, call := range calls {
				if call.State().Codec != test.want || call.Encoding().Codec != test.want {
					t.Errorf("the call has %s and %+v", call.State().Codec, call.Encoding())
				}
			}
			desk.Says(calls[0], amrFrame)
			engine.Hears(amrFrame)
		})
	}
}

func TestACallerWithoutTheServersCodecIsRefused(t *testing.T) {
	s := Start(t, serverCodecs(false, client.AMRWB))
	s.SignIn("engine1")
	err := s.SignIn("desk1").Place(client.CallRequest{Invite: IDs("engine1")}).Wait(Context(t))
	if refused, ok := errors.AsType[*client.RefusedError](err); !ok || refused.Status != 488 {
		t.Errorf("got %v", err)
	}
}

func TestAnInviteeWithoutTheCodecIsNamedAndTheCallGoesOn(t *testing.T) {
	s := Start(t, serverCodecs(true, client.AMRWB, client.Opus))
	both := withCodecs(client.Opus, client.AMRWB)
	desk, engine, medic, other := s.SignIn("desk1", both), s.SignIn("engine1", both), s.SignIn("medic1"), s.SignIn("engine2", both)
	call := desk.Place(client.CallRequest{Invite: IDs("engine1", "engine2", "medic1")})
	desk.Sees(call, medic.ID(), client.NoCodec)
	desk.Sees(call, other.ID(), client.Joined)
	desk.Sees(call, engine.ID(), client.Joined)

	first := engine.Joins()
	first.Leave()
	<-first.Done()
	desk.Sees(call, engine.ID(), client.Left)
	again, err := first.Rejoin()
	if err == nil {
		err = again.Wait(Context(t))
	}
	if err != nil || again.State().Codec != client.AMRWB {
		t.Fatalf("rejoining: %v", err)
	}
	desk.Sees(call, engine.ID(), client.Joined)
	desk.Says(call, amrFrame)
	engine.Hears(amrFrame)
	other.Hears(amrFrame)
}

func TestAPauseCrossesTheServerWithItsTimeAndWithoutLoss(t *testing.T) {
	s := Start(t)
	desk, engine := s.SignIn("desk1", withCodecs(client.AMRWB)), s.SignIn("engine1", withCodecs(client.AMRWB))
	const sid, noData = "\x4cnoise", "\x7c"
	desk.Says(desk.Gather(engine)[0], amrFrame+" "+sid+" "+noData+" "+noData+" "+amrFrame)
	engine.Hears(amrFrame + " " + sid + " " + amrFrame)
	heard := engine.Heard()
	if first, last := heard[0], heard[2]; last.Sequence-first.Sequence != 2 || last.Timestamp-first.Timestamp != 4*320 || last.Marker || !first.Marker || !bytes.Equal(first.Payload, last.Payload) {
		t.Errorf("heard %+v", heard)
	}
}
