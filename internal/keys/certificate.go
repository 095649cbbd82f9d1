package keys

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"math/big"
	"time"

	"muster/internal/keys/eccsi"
	"muster/internal/keys/mikey"
	"muster/internal/keys/sakke"
	"muster/internal/mcptt"
)

// Schedule cuts time into key periods, which are numbered from 1900 (F.2.1). Both fields are whole seconds.
type Schedule struct{ Period, Offset time.Duration }

// Number returns the period in which a moment lies.
func (s Schedule) Number(at time.Time) int64 {
	return (at.Unix() + mikey.NTPOffset - seconds(s.Offset)) / seconds(s.Period)
}

// Start returns when a period begins.
func (s Schedule) Start(number int64) time.Time {
	return time.Unix(number*seconds(s.Period)+seconds(s.Offset)-mikey.NTPOffset, 0)
}

func seconds(d time.Duration) int64 { return int64(d / time.Second) }

// Certificate is what everyone may know of a key service (D.3.2).
type Certificate struct {
	URI string
	Schedule
	// Encryption is SAKKE's Z, and Authentication is ECCSI's KPAK.
	Encryption, Authentication []byte
}

// UID returns what stands for an identity in SAKKE and ECCSI during one period (F.2.1).
func (c Certificate) UID(id mcptt.ID, period int64) []byte {
	number := func(n int64) []byte {
		if n == 0 {
			return []byte{0}
		}
		return big.NewInt(n).Bytes()
	}
	input := []byte{0}
	for _, p := range [][]byte{[]byte("MIKEY-SAKKE-UID"), []byte(id), []byte(c.URI), number(seconds(c.Period)), number(seconds(c.Offset)), number(period)} {
		input = append(append(input, p...), byte(len(p)>>8), byte(len(p)))
	}
	return new(sha256.Sum256(input))[:]
}

// domain is a certificate that has been read.
type domain struct {
	Certificate
	sakke *sakke.PublicKey
	eccsi *eccsi.PublicKey
}

func newDomain(c Certificate) (d *domain, err error) {
	if c.URI == "" || c.Period < time.Second || c.Offset < 0 || c.Period%time.Second != 0 || c.Offset%time.Second != 0 {
		return nil, errors.New("a key service needs a URI, and a period and an offset in whole seconds")
	}
	d = &domain{Certificate: c}
	if d.sakke, err = sakke.ParsePublicKey(c.Encryption); err != nil {
		return nil, err
	}
	if d.eccsi, err = eccsi.ParsePublicKey(c.Authentication); err != nil {
		return nil, err
	}
	return d, nil
}

// KeySet is one identity's secret keys for one period (D.3.3). It prints without them.
type KeySet struct {
	Period        int64
	RSK, SSK, PVT []byte
}

func (s KeySet) String() string { return fmt.Sprint("the key set of period ", s.Period) }

// Authority issues key sets. It is safe for concurrent use.
type Authority struct {
	domain *domain
	sakke  *sakke.MasterKey
	eccsi  *eccsi.MasterKey
}

// NewAuthority takes the root secrets, which sakke.GenerateMasterKey and eccsi.GenerateMasterKey make.
func NewAuthority(uri string, schedule Schedule, z, ksak []byte) (a *Authority, err error) {
	a = &Authority{}
	if a.sakke, err = sakke.ParseMasterKey(z); err != nil {
		return nil, err
	}
	if a.eccsi, err = eccsi.ParseMasterKey(ksak); err != nil {
		return nil, err
	}
	if a.domain, err = newDomain(Certificate{uri, schedule, a.sakke.Public(), a.eccsi.Public()}); err != nil {
		return nil, err
	}
	return a, nil
}

// Certificate returns the public half.
func (a *Authority) Certificate() Certificate { return a.domain.Certificate }

// Issue returns an identity's keys for one period.
func (a *Authority) Issue(id mcptt.ID, period int64) KeySet {
	uid := a.domain.UID(id, period)
	ssk, pvt := a.eccsi.Issue(uid)
	return KeySet{period, a.sakke.Issue(uid), ssk, pvt}
}

// groupManager is the identity that signs group keys. It is no SIP URI, so no user can be issued its keys.
func (d *domain) groupManager() mcptt.ID { return mcptt.ID("gms@" + d.URI) }

// SealGroupKey returns the message that gives a member a group's key, for Keyring.AddGroupKey.
func (a *Authority) SealGroupKey(key GroupKey, member mcptt.ID, now time.Time) ([]byte, error) {
	d := a.domain
	uid := d.UID(d.groupManager(), d.Number(now))
	ssk, pvt := a.eccsi.Issue(uid)
	signer, err := d.eccsi.ParseSigningKey(uid, ssk, pvt)
	if err != nil {
		return nil, err
	}
	parameters := mikey.Parameters{Activation: key.From, Expiry: key.Until, Groups: []string{string(key.Group)}}
	return d.seal(key.Key, parameters, d.groupManager(), member, signer, now)
}
