package keys

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"time"

	"muster/internal/keys/eccsi"
	"muster/internal/keys/mikey"
	"muster/internal/mcptt"
)

// Seal returns a signed MIKEY-SAKKE message that gives a key to an identity of the same key service.
func (k *Keyring) Seal(key Key, to mcptt.ID, now time.Time) ([]byte, error) {
	held := k.held.Load()
	own, ok := held.setAt(now)
	if !ok {
		return nil, ErrNoKeys
	}
	return held.domain.seal(key, mikey.Parameters{}, k.self, to, own.signer, now)
}

func (d *domain) seal(key Key, parameters mikey.Parameters, from, to mcptt.ID, signer *eccsi.SigningKey, now time.Time) ([]byte, error) {
	bundle := key.ID
	if key.ID.Purpose() == Group {
		bundle = key.UserID(to)
	}
	parameters.Type = uint8(key.ID.Purpose())
	m := mikey.Message{
		Bundle: uint32(bundle), Time: now, Rand: key.Rand,
		Initiator:  mikey.Party{URI: string(from), KMS: d.URI},
		Responder:  mikey.Party{URI: string(to), KMS: d.URI},
		SAKKE:      d.sakke.Seal(key.Secret, d.UID(to, d.Number(now))),
		Parameters: parameters.Seal(key.parametersKey(bundle), uint32(bundle), now),
	}
	return m.Marshal(signer.Sign)
}

// parametersKey is that of F.1.5.
func (k Key) parametersKey(bundle ID) [16]byte {
	const function = 0x53
	return [16]byte(kdf(k.Secret[:], function, bundle.Bytes())[16:])
}

// Open returns the key in a message, and who signed it. It refuses a message for another identity, or dated more than
// a period from now. If the sender hid its identity (E.7), from is empty; see OpenFrom. It does not notice a replay.
func (k *Keyring) Open(message []byte, now time.Time) (key Key, from mcptt.ID, err error) {
	key, m, err := k.held.Load().open(message, "", k.self, now)
	if err != nil {
		return Key{}, "", err
	}
	return key, mcptt.ID(m.Initiator.URI), nil
}

// OpenFrom is Open for a message that must be from one identity, whether it hides that or not.
func (k *Keyring) OpenFrom(message []byte, from mcptt.ID, now time.Time) (Key, error) {
	if from == "" {
		return Key{}, errors.New("the sender of the key is not known")
	}
	key, _, err := k.held.Load().open(message, from, k.self, now)
	return key, err
}

// open takes any sender if from is empty. The pairing comes last, so that only a signed message costs its time.
func (h *holdings) open(message []byte, from, self mcptt.ID, now time.Time) (Key, *mikey.Signed, error) {
	d := h.domain
	if d == nil {
		return Key{}, nil, ErrNoKeys
	}
	m, err := mikey.Parse(message)
	if err != nil {
		return Key{}, nil, err
	}
	if err := d.verify(m, from, self, now); err != nil {
		return Key{}, nil, err
	}
	own, ok := h.setAt(m.Time)
	if !ok {
		return Key{}, nil, ErrNoKeys
	}
	secret, err := own.receiver.Open(m.SAKKE)
	if err != nil {
		return Key{}, nil, err
	}
	key := Key{ID: ID(m.Bundle), Secret: secret, Rand: slices.Clone(m.Rand)}
	if key.ID.Purpose() == Group {
		key.ID = key.UserID(self)
	}
	return key, m, nil
}

func (d *domain) verify(m *mikey.Signed, from, self mcptt.ID, now time.Time) error {
	for _, kms := range []string{m.Initiator.KMS, m.Responder.KMS} {
		if kms != "" && kms != d.URI {
			return fmt.Errorf("the key was sent under the key service %.80q, and ours is %s", kms, d.URI)
		}
	}
	if apart := now.Truncate(time.Second).Sub(m.Time).Abs(); apart > d.Period {
		return fmt.Errorf("the key is dated %s, more than a key period from now; check both clocks", m.Time.UTC().Format(time.RFC3339))
	}
	period := d.Number(m.Time)
	uid := func(p mikey.Party) []byte {
		if p.URI == "" {
			return p.UID
		}
		return d.UID(mcptt.ID(p.URI), period)
	}
	if !bytes.Equal(uid(m.Responder), d.UID(self, period)) {
		return fmt.Errorf("the key is not for %s", self)
	}
	if from != "" && !bytes.Equal(uid(m.Initiator), d.UID(from, period)) {
		return fmt.Errorf("the key is not from %s", from)
	}
	return d.eccsi.Verify(uid(m.Initiator), m.Covered, m.Signature)
}
