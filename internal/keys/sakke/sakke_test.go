package sakke

import (
	"bytes"
	"crypto/sha256"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"muster/internal/keys/vectortest"
)

func TestRFC6508AppendixA(t *testing.T) {
	file := vectortest.Read[struct {
		Params struct{ P, Q, Px, Py, G vectortest.Hex }
		Vector map[string]vectortest.Hex
	}](t, "sakke.json")
	v := file.Vector
	want := func(what string, got []byte, parts ...[]byte) {
		t.Helper()
		vectortest.Want(t, what, got, slices.Concat(parts...))
	}
	want("p", prime.Bytes(), file.Params.P)
	want("q", order.Bytes(), file.Params.Q)
	want("P", base.bytes()[1:], file.Params.Px, file.Params.Py)
	want("g", g.bytes(), file.Params.G)

	master := must(ParseMasterKey(v["z"]))
	want("Z", master.Public()[1:], v["Zx"], v["Zy"])
	want("RSK", master.Issue(v["b"])[1:], v["Kbx"], v["Kby"])

	public, secret, input := must(ParsePublicKey(master.Public())), [SecretSize]byte(v["SSV"]), slices.Concat(v["SSV"], v["b"])
	want("v1 to v4", expand(input, 4), v["v1"], v["v2"], v["v3"], v["v4"])
	want("v1 from h1 and A", expand(input, 1), new(sha256.Sum256(slices.Concat(v["h1"], v["A"])))[:])
	r, _ := public.commit(secret, v["b"])
	want("r", r, v["r"])
	power := new(powerOfG(r)).ratio()
	want("g^r", power.bytes(), v["g_pow_r"])
	want("mask", new(mask(make([]byte, SecretSize), &power))[:], v["mask"])
	sealed := public.Seal(secret, v["b"])
	want("R and H", sealed[1:], v["Rbx"], v["Rby"], v["H"])

	receiver := must(public.ParseReceiverKey(v["b"], master.Issue(v["b"])))
	if err := receiver.Check(); err != nil {
		t.Error(err)
	}
	want("SSV", new(must(receiver.Open(sealed)))[:], v["SSV"])
}

func TestFieldAgreesWithMathBig(t *testing.T) {
	random := rand.NewChaCha8([32]byte{1})
	radix := new(big.Int).Lsh(big.NewInt(1), 64*limbs)
	inverse := new(big.Int).ModInverse(radix, prime)
	// These are the limbs themselves, so that the edges of each carry are met.
	values := []*big.Int{big.NewInt(0), big.NewInt(1), plus(prime, -1), plus(prime, -2), new(big.Int).Sub(radix, prime)}
	for _, bit := range []uint{64, 256, 960, 1023} {
		power := new(big.Int).Lsh(big.NewInt(1), bit)
		values = append(values, power, plus(power, -1))
	}
	for range 40 {
		b := make([]byte, elementSize)
		_, _ = random.Read(b)
		values = append(values, new(big.Int).Mod(new(big.Int).SetBytes(b), prime))
	}
	raw := func(n *big.Int) element {
		return limbsOf(new(big.Int).Mod(n, prime).FillBytes(make([]byte, elementSize)))
	}
	for _, a := range values {
		for _, b := range values {
			x, y, product := raw(a), raw(b), new(big.Int).Mul(a, b)
			if *new(element).add(&x, &y) != raw(new(big.Int).Add(a, b)) ||
				*new(element).sub(&x, &y) != raw(new(big.Int).Sub(a, b)) ||
				*new(element).mul(&x, &y) != raw(product.Mul(product, inverse)) {
				t.Fatalf("wrong sum, difference or product of %x and %x", a, b)
			}
		}
		if x := raw(a); a.Sign() != 0 && *x.mul(&x, new(element).invert(&x)) != one {
			t.Fatalf("wrong inverse of %x", a)
		}
	}
}

func TestPairingOfAMultipleIsAPowerOfG(t *testing.T) {
	for _, n := range []*big.Int{big.NewInt(1), big.NewInt(2), big.NewInt(64), new(big.Int).Lsh(big.NewInt(63), 54), plus(order, -1)} {
		scalar := n.FillBytes(make([]byte, elementSize))
		multiple := sumOf(term{scalar, baseMultiples()})
		if pair(new(multiple.affine()), &base) != new(powerOfG(scalar)).ratio() {
			t.Errorf("<[n]P,P> is not g^n for n = %x", n)
		}
	}
}

var (
	testSecret = [SecretSize]byte{1, 2, 3}
	ana, ben   = bytes.Repeat([]byte{0xa1}, 32), bytes.Repeat([]byte{0xb2}, 32)
)

func testKeys() (*MasterKey, *PublicKey, *ReceiverKey) {
	master := must(ParseMasterKey(bytes.Repeat([]byte{0x17}, elementSize)))
	public := must(ParsePublicKey(master.Public()))
	return master, public, must(public.ParseReceiverKey(ana, master.Issue(ana)))
}

func TestOnlyWhatWasSealedForTheIdentityOpens(t *testing.T) {
	master, public, receiver := testKeys()
	sealed := public.Seal(testSecret, ana)
	if got, err := receiver.Open(sealed); err != nil || got != testSecret {
		t.Fatalf("opened %x, %v", got, err)
	}
	changed := func(at int) []byte { b := slices.Clone(sealed); b[at] ^= 1; return b }
	other := must(ParsePublicKey(must(ParseMasterKey(GenerateMasterKey())).Public()))
	for name, b := range map[string][]byte{
		"for another identity": public.Seal(testSecret, ben),
		"of another service":   other.Seal(testSecret, ana),
		"off the curve":        changed(9),
		"with another H":       changed(SealedSize - 1),
		"in another form":      changed(0),
		"of order two":         append([]byte{uncompressed}, make([]byte, SealedSize-1)...),
		"cut short":            sealed[:SealedSize-1],
	} {
		if _, err := receiver.Open(b); err == nil {
			t.Errorf("data %s opened", name)
		}
	}
	if receiver.Check() != nil || must(public.ParseReceiverKey(ana, master.Issue(ben))).Check() == nil {
		t.Error("Check does not tell the identity's key from another's")
	}
	for _, z := range [][]byte{nil, {1}, order.Bytes(), make([]byte, 200)} {
		if _, err := ParseMasterKey(z); err == nil {
			t.Errorf("%x passed as a master key", z)
		}
	}
}

func FuzzOpen(f *testing.F) {
	_, public, receiver := testKeys()
	f.Add(public.Seal(testSecret, ana))
	f.Add(public.Seal(testSecret, ben))
	f.Fuzz(func(t *testing.T, sealed []byte) {
		if secret, err := receiver.Open(sealed); err == nil && !bytes.Equal(public.Seal(secret, ana), sealed) {
			t.Error("opened what Seal does not write")
		}
	})
}

func BenchmarkMul(b *testing.B) {
	x := g
	for b.Loop() {
		x.mul(&x, &base.x)
	}
}

func BenchmarkTable(b *testing.B) {
	for b.Loop() {
		newMultiples(&base)
	}
}

func BenchmarkSeal(b *testing.B) {
	_, public, _ := testKeys()
	public.Prepare()
	for b.Loop() {
		public.Seal(testSecret, ana)
	}
}

func BenchmarkOpen(b *testing.B) {
	_, public, receiver := testKeys()
	sealed := public.Seal(testSecret, ana)
	for b.Loop() {
		must(receiver.Open(sealed))
	}
}
