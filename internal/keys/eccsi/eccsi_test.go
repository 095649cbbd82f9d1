package eccsi

import (
	"bytes"
	"crypto/elliptic"
	"slices"
	"testing"

	"muster/internal/keys/vectortest"
)

func TestRFC6507AppendixA(t *testing.T) {
	v := vectortest.Read[struct{ P, B, Q, G, KSAK, KPAK, V, PVT, SSK, R, S, Sig, Y, ID, M, HS, HE vectortest.Hex }](t, "eccsi.json")
	j := vectortest.Read[struct {
		Scalar vectortest.Hex `json:"j"`
		Point  vectortest.Hex `json:"J"`
	}](t, "eccsi.json")
	curve := elliptic.P256().Params()
	vectortest.Want(t, "p, B, q and G", slices.Concat(curve.P.Bytes(), curve.B.Bytes(), curve.N.Bytes(), generator), slices.Concat(v.P, v.B, v.Q, v.G))

	master := must(ParseMasterKey(v.KSAK))
	vectortest.Want(t, "KPAK", master.Public(), v.KPAK)
	ssk, pvt := master.issueWith(must(parseScalar(v.V)), v.ID)
	vectortest.Want(t, "SSK", ssk, v.SSK)
	vectortest.Want(t, "PVT", pvt, v.PVT)

	public := must(ParsePublicKey(v.KPAK))
	hs, y, _ := public.signer(v.ID, pvt)
	vectortest.Want(t, "HS", hs, v.HS)
	vectortest.Want(t, "Y", y.Bytes(), v.Y)
	vectortest.Want(t, "J", timesBase(must(parseScalar(j.Scalar))).Bytes(), j.Point)
	signature := must(public.ParseSigningKey(v.ID, ssk, pvt)).signWith(must(parseScalar(j.Scalar)), v.M)
	vectortest.Want(t, "HE", hash(hs, signature[:scalarSize], v.M), v.HE)
	vectortest.Want(t, "r and s", signature[:2*scalarSize], slices.Concat(v.R, v.S))
	vectortest.Want(t, "the signature", signature, v.Sig)
	if err := public.Verify(v.ID, v.M, v.Sig); err != nil {
		t.Error(err)
	}
}

func TestASignatureHoldsForOneIdentityMessageAndService(t *testing.T) {
	master, ana, text := must(ParseMasterKey(GenerateMasterKey())), []byte("ana"), []byte("text")
	ssk, pvt := master.Issue(ana)
	public := must(ParsePublicKey(master.Public()))
	key := must(public.ParseSigningKey(ana, ssk, pvt))
	signature := key.Sign(text)
	if err := public.Verify(ana, text, signature); err != nil {
		t.Fatal(err)
	}
	if bytes.Equal(key.Sign(text)[:scalarSize], signature[:scalarSize]) {
		t.Error("two signatures share their random number")
	}
	_, othersKey := public.ParseSigningKey([]byte("ben"), ssk, pvt)
	_, atInfinity := ParsePublicKey([]byte{0})
	for name, err := range map[string]error{
		"another identity":  public.Verify([]byte("ben"), text, signature),
		"another message":   public.Verify(ana, []byte("test"), signature),
		"another service":   must(ParseMasterKey(GenerateMasterKey())).public.Verify(ana, text, signature),
		"a short signature": public.Verify(ana, text, signature[1:]),
		"r and s of zero":   public.Verify(ana, text, append(make([]byte, 2*scalarSize), pvt...)),
		"another's key":     othersKey,
		"a key at infinity": atInfinity,
	} {
		if err == nil {
			t.Errorf("%s passed", name)
		}
	}
	for i := range signature {
		changed := slices.Clone(signature)
		if changed[i] ^= 1; public.Verify(ana, text, changed) == nil {
			t.Errorf("a change in octet %d passed", i)
		}
	}
}

func FuzzVerify(f *testing.F) {
	master, ana := must(ParseMasterKey([]byte{7})), []byte("ana")
	ssk, pvt := master.Issue(ana)
	f.Add([]byte("text"), must(master.public.ParseSigningKey(ana, ssk, pvt)).Sign([]byte("text")))
	f.Fuzz(func(t *testing.T, message, signature []byte) {
		if master.public.Verify(ana, message, signature) == nil && string(message) != "text" {
			t.Error("a message that was never signed passed")
		}
	})
}
