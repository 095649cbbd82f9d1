// Package sakke is Sakai-Kasahara key encryption (RFC 6508) with parameter set 1 of RFC 6509: whoever knows a key
// service's public key can send a secret to any identity, and only the holder of that identity's key can read it.
package sakke

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"slices"
	"sync"

	"filippo.io/bigmod"
)

const (
	// SecretSize is the length of the secret that is sent, the SSV.
	SecretSize = 16
	// SealedSize is the length of the encapsulated data, R ‖ H.
	SealedSize = pointSize + SecretSize
	// MasterKeySize is the length of what GenerateMasterKey returns.
	MasterKeySize = elementSize
)

// MasterKey is the key service's secret, z.
type MasterKey struct{ z *bigmod.Nat }

// GenerateMasterKey returns the octets of a random master key.
func GenerateMasterKey() []byte {
	for {
		z := make([]byte, elementSize)
		_, _ = rand.Read(z) // it never fails
		z[0] &= 0x3f
		if _, err := ParseMasterKey(z); err == nil {
			return z
		}
	}
}

// ParseMasterKey reads z, a big-endian number.
func ParseMasterKey(b []byte) (*MasterKey, error) {
	z, err := bigmod.NewNat().SetBytes(b, modQ)
	if err != nil || z.IsZero()|z.IsOne() == 1 {
		return nil, errors.New("the SAKKE master key is not between 2 and q-1")
	}
	return &MasterKey{z}, nil
}

// Public returns the octets of the public key, Z.
func (m *MasterKey) Public() []byte { return timesBase(m.z) }

// Issue returns the octets of an identity's receiver secret key (§6.1.1).
func (m *MasterKey) Issue(identity []byte) []byte {
	sum := scalarOf(identity).Add(m.z, modQ)
	return timesBase(bigmod.NewNat().Exp(sum, plus(order, -2).Bytes(), modQ))
}

func timesBase(n *bigmod.Nat) []byte {
	product := sumOf(term{n.Bytes(modQ), baseMultiples()})
	return new(product.affine()).bytes()
}

// PublicKey is a key service's public key, Z. It is safe for concurrent use.
type PublicKey struct {
	point     affine
	multiples func() *multiples
}

// recent lets the clients in one process share a table, which takes 300 KiB and as long to make as ten seals.
var recent struct {
	sync.Mutex
	keys []*PublicKey
}

const maxRecent = 4

// ParsePublicKey reads Z.
func ParsePublicKey(b []byte) (*PublicKey, error) {
	z, err := parsePoint(b)
	if err != nil {
		return nil, fmt.Errorf("the SAKKE public key is %w", err)
	}
	recent.Lock()
	defer recent.Unlock()
	if i := slices.IndexFunc(recent.keys, func(k *PublicKey) bool { return k.point == z }); i >= 0 {
		return recent.keys[i], nil
	}
	key := &PublicKey{z, sync.OnceValue(func() *multiples { return newMultiples(&z) })}
	recent.keys = append([]*PublicKey{key}, recent.keys[:min(len(recent.keys), maxRecent-1)]...)
	return key, nil
}

// Prepare makes the tables now, which the first Seal or Open would otherwise wait for.
func (k *PublicKey) Prepare() { _, _, _ = baseMultiples(), powers(), k.multiples() }

// Seal encapsulates a secret for an identity (§6.2.1).
func (k *PublicKey) Seal(secret [SecretSize]byte, identity []byte) []byte {
	r, c := k.commit(secret, identity)
	power := powerOfG(r)
	invertAll(&c.z, &power.u)
	masked := mask(secret[:], power.v.mul(&power.v, &power.u))
	return append(new(c.scaled(&c.z)).bytes(), masked[:]...)
}

// commit returns r and R = [r]([b]P + Z), as [rb]P + [r]Z so that both bases are fixed.
func (k *PublicKey) commit(secret [SecretSize]byte, identity []byte) ([]byte, point) {
	n := scalarOf(expand(slices.Concat(secret[:], identity), elementSize/sha256.Size))
	r, rb := n.Bytes(modQ), scalarOf(identity).Mul(n, modQ).Bytes(modQ)
	return r, sumOf(term{rb, baseMultiples()}, term{r, k.multiples()})
}

// ReceiverKey is an identity's secret key, the RSK. It is safe for concurrent use.
type ReceiverKey struct {
	public   *PublicKey
	identity []byte
	point    affine
}

// ParseReceiverKey reads the key that was issued to an identity. Check tells whether it is the right one.
func (k *PublicKey) ParseReceiverKey(identity, b []byte) (*ReceiverKey, error) {
	rsk, err := parsePoint(b)
	if err != nil {
		return nil, fmt.Errorf("the SAKKE receiver key is %w", err)
	}
	return &ReceiverKey{k, slices.Clone(identity), rsk}, nil
}

// Check verifies that the key belongs to its identity and public key (§6.1.2). It costs about as much as Open.
func (k *ReceiverKey) Check() error {
	sum := sumOf(term{scalarOf(k.identity).Bytes(modQ), baseMultiples()})
	sum.addAffine(&k.public.point)
	if w := pair(new(sum.affine()), &k.point); !w.equal(&g) {
		return errors.New("the SAKKE receiver key does not belong to this identity and key service")
	}
	return nil
}

// Open recovers the secret (§6.2.2).
func (k *ReceiverKey) Open(sealed []byte) ([SecretSize]byte, error) {
	var none [SecretSize]byte
	if len(sealed) != SealedSize {
		return none, fmt.Errorf("the SAKKE data has %d octets, not %d", len(sealed), SealedSize)
	}
	r, err := parsePoint(sealed[:pointSize])
	if err != nil {
		return none, fmt.Errorf("the SAKKE data is %w", err)
	}
	secret := mask(sealed[pointSize:], new(pair(&r, &k.point)))
	_, c := k.public.commit(secret, k.identity)
	if subtle.ConstantTimeCompare(new(c.affine()).bytes(), sealed[:pointSize]) != 1 {
		return none, errors.New("the SAKKE data is damaged, or is for another identity")
	}
	return secret, nil
}

// mask returns b XOR HashToIntegerRange(w, 2¹²⁸).
func mask(b []byte, w *element) (masked [SecretSize]byte) {
	subtle.XORBytes(masked[:], b, expand(w.bytes(), 1)[sha256.Size-SecretSize:])
	return masked
}

// expand is HashToIntegerRange (§5.1) before its reduction.
func expand(s []byte, rounds int) (v []byte) {
	a := sha256.Sum256(s)
	var h [sha256.Size]byte
	for range rounds {
		h = sha256.Sum256(h[:])
		block := sha256.Sum256(slices.Concat(h[:], a[:]))
		v = append(v, block[:]...)
	}
	return v
}

// scalarOf returns a big-endian number mod q.
func scalarOf(b []byte) *bigmod.Nat {
	above := must(bigmod.NewModulus(slices.Concat([]byte{1}, make([]byte, len(b)+1))))
	return bigmod.NewNat().Mod(must(bigmod.NewNat().SetBytes(b, above)), modQ)
}
