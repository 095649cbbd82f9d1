// Package eccsi is identity-based signatures (RFC 6507) with NIST P-256 and SHA-256.
package eccsi

import (
	"bytes"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"filippo.io/bigmod"
	"filippo.io/nistec"
)

const (
	scalarSize = 32
	pointSize  = 1 + 2*scalarSize
	// SignatureSize is the length of r ‖ s ‖ PVT.
	SignatureSize = 2*scalarSize + pointSize
	// MasterKeySize is the length of what GenerateMasterKey returns.
	MasterKeySize = scalarSize
)

var (
	modQ      = must(bigmod.NewModulus(elliptic.P256().Params().N.Bytes()))
	qMinusTwo = new(big.Int).Sub(elliptic.P256().Params().N, big.NewInt(2)).Bytes()
	generator = nistec.NewP256Point().SetGenerator().Bytes()
)

// MasterKey is the key service's secret, the KSAK.
type MasterKey struct {
	secret *bigmod.Nat
	public *PublicKey
}

// GenerateMasterKey returns the octets of a random master key.
func GenerateMasterKey() []byte { return randomScalar().Bytes(modQ) }

// ParseMasterKey reads the KSAK, a big-endian number.
func ParseMasterKey(b []byte) (*MasterKey, error) {
	secret, err := parseScalar(b)
	if err != nil {
		return nil, fmt.Errorf("the ECCSI master key is %w", err)
	}
	return &MasterKey{secret, &PublicKey{timesBase(secret)}}, nil
}

// Public returns the octets of the public key, the KPAK.
func (m *MasterKey) Public() []byte { return m.public.point.Bytes() }

// Issue returns a new secret signing key for an identity, and its public validation token (§5.1.1).
func (m *MasterKey) Issue(identity []byte) (ssk, pvt []byte) {
	for ssk == nil {
		ssk, pvt = m.issueWith(randomScalar(), identity)
	}
	return ssk, pvt
}

// issueWith returns nil if v is unfit.
func (m *MasterKey) issueWith(v *bigmod.Nat, identity []byte) (ssk, pvt []byte) {
	pvt = timesBase(v).Bytes()
	hs := m.public.hs(identity, pvt)
	secret := reduced(hs).Mul(v, modQ).Add(m.secret, modQ)
	if secret.IsZero()|reduced(hs).IsZero() == 1 {
		return nil, nil
	}
	return secret.Bytes(modQ), pvt
}

// PublicKey is a key service's public key, the KPAK. It is safe for concurrent use.
type PublicKey struct{ point *nistec.P256Point }

// ParsePublicKey reads the KPAK.
func ParsePublicKey(b []byte) (*PublicKey, error) {
	point, err := parsePoint(b)
	if err != nil {
		return nil, fmt.Errorf("the ECCSI public key is %w", err)
	}
	return &PublicKey{point}, nil
}

func (k *PublicKey) hs(identity, pvt []byte) []byte {
	return hash(generator, k.point.Bytes(), identity, pvt)
}

// signer returns HS and Y, the point that belongs to the identity's secret key.
func (k *PublicKey) signer(identity, pvt []byte) ([]byte, *nistec.P256Point, error) {
	token, err := parsePoint(pvt)
	if err != nil {
		return nil, nil, fmt.Errorf("the ECCSI validation token is %w", err)
	}
	hs := k.hs(identity, pvt)
	return hs, token.Add(times(hs, token), k.point), nil
}

// Verify checks that an identity signed a message (§5.2.2).
func (k *PublicKey) Verify(identity, message, signature []byte) error {
	if len(signature) != SignatureSize {
		return fmt.Errorf("the signature has %d octets, not %d", len(signature), SignatureSize)
	}
	r, s, pvt := signature[:scalarSize], signature[scalarSize:2*scalarSize], signature[2*scalarSize:]
	hs, y, err := k.signer(identity, pvt)
	if err != nil {
		return err
	}
	sum := y.Add(timesBase(reduced(hash(hs, r, message))), times(r, y))
	if x, err := times(s, sum).BytesX(); err != nil || !bytes.Equal(x, r) || bytes.Equal(x, make([]byte, scalarSize)) {
		return errors.New("the signature is not the sender's")
	}
	return nil
}

// SigningKey is an identity's secret key. It is safe for concurrent use.
type SigningKey struct {
	secret  *bigmod.Nat
	hs, pvt []byte
}

// ParseSigningKey reads the pair that was issued to an identity, and checks that it is theirs (§5.1.2).
func (k *PublicKey) ParseSigningKey(identity, ssk, pvt []byte) (*SigningKey, error) {
	secret, err := parseScalar(ssk)
	if err != nil {
		return nil, fmt.Errorf("the ECCSI signing key is %w", err)
	}
	hs, y, err := k.signer(identity, pvt)
	if err != nil {
		return nil, err
	}
	if timesBase(secret).Equal(y) != 1 {
		return nil, errors.New("the ECCSI signing key does not belong to this identity and key service")
	}
	return &SigningKey{secret, hs, slices.Clone(pvt)}, nil
}

// Sign returns a signature of SignatureSize octets (§5.2.1).
func (k *SigningKey) Sign(message []byte) (signature []byte) {
	for signature == nil {
		signature = k.signWith(randomScalar(), message)
	}
	return signature
}

// signWith returns nil if j is unfit.
func (k *SigningKey) signWith(j *bigmod.Nat, message []byte) []byte {
	r := must(timesBase(j).BytesX())
	divisor := reduced(r).Mul(k.secret, modQ).Add(reduced(hash(k.hs, r, message)), modQ)
	if divisor.IsZero() == 1 {
		return nil
	}
	return slices.Concat(r, bigmod.NewNat().Exp(divisor, qMinusTwo, modQ).Mul(j, modQ).Bytes(modQ), k.pvt)
}

func parsePoint(b []byte) (*nistec.P256Point, error) {
	point, err := nistec.NewP256Point().SetBytes(b)
	if err != nil || len(b) != pointSize {
		return nil, errors.New("not an uncompressed point of P-256")
	}
	return point, nil
}

func parseScalar(b []byte) (*bigmod.Nat, error) {
	n, err := bigmod.NewNat().SetBytes(b, modQ)
	if err != nil || n.IsZero() == 1 {
		return nil, errors.New("not between 1 and q-1")
	}
	return n, nil
}

func randomScalar() *bigmod.Nat {
	for {
		b := make([]byte, scalarSize)
		_, _ = rand.Read(b) // it never fails
		if n, err := parseScalar(b); err == nil {
			return n
		}
	}
}

func hash(parts ...[]byte) []byte { return new(sha256.Sum256(slices.Concat(parts...)))[:] }

func reduced(b []byte) *bigmod.Nat { return must(bigmod.NewNat().SetOverflowingBytes(b, modQ)) }

func timesBase(n *bigmod.Nat) *nistec.P256Point {
	return must(nistec.NewP256Point().ScalarBaseMult(n.Bytes(modQ)))
}

func times(n []byte, p *nistec.P256Point) *nistec.P256Point {
	return must(nistec.NewP256Point().ScalarMult(p, n))
}

// must is for what fails only on a scalar of the wrong length, or on zero.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
