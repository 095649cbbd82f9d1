package kms

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"muster/internal/keys"
)

// byHand has the elements of annex D under a prefix, spread over lines, with one that is not used.
const byHand = `<k:KmsResponse xmlns:k="urn:3gpp:ns:mcsecKMSInterface:1.0">
<k:UserUri> sip:a@b </k:UserUri><k:KmsUri>kms.b</k:KmsUri><k:Time>2030-01-02T03:04:05Z</k:Time><k:ClientReqUrl>u</k:ClientReqUrl>
<k:KmsMessage><k:KmsInit><k:KmsCertificate Role="Root"><k:KmsUri>kms.b</k:KmsUri><k:Issuer>x</k:Issuer>
<k:UserIdFormat>2</k:UserIdFormat><k:UserKeyPeriod>60</k:UserKeyPeriod><k:UserKeyOffset>7</k:UserKeyOffset>
<k:PubEncKey>0a
 0B</k:PubEncKey><k:PubAuthKey>0c</k:PubAuthKey></k:KmsCertificate></k:KmsInit>
<k:KmsKeyProv><k:KmsKeySet><k:UserID>AQ==</k:UserID><k:KeyPeriodNo>9</k:KeyPeriodNo><k:UserDecryptKey>01</k:UserDecryptKey>
<k:UserSigningKeySSK>02</k:UserSigningKeySSK><k:UserPubTokenPVT>03</k:UserPubTokenPVT></k:KmsKeySet></k:KmsKeyProv>
</k:KmsMessage></k:KmsResponse>`

func TestAResponseIsReadAndWritten(t *testing.T) {
	want := Response{
		User: "sip:a@b", Time: time.Date(2030, 1, 2, 3, 4, 5, 0, time.UTC), RequestURL: "u",
		Certificate: &keys.Certificate{URI: "kms.b", Schedule: keys.Schedule{Period: time.Minute, Offset: 7 * time.Second}, Encryption: []byte{10, 11}, Authentication: []byte{12}},
		KeySets:     []keys.KeySet{{Period: 9, RSK: []byte{1}, SSK: []byte{2}, PVT: []byte{3}}},
	}
	written, err := want.Marshal(*want.Certificate)
	if err != nil || !strings.Contains(string(written), `<KmsResponse xmlns="urn:3gpp:ns:mcsecKMSInterface:1.0"`) {
		t.Fatalf("wrote %s, %v", written, err)
	}
	for _, data := range [][]byte{[]byte(byHand), written} {
		if got, err := ParseResponse(data); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("read %+v, %v", got, err)
		}
	}
}

func TestResponsesThatAreRefused(t *testing.T) {
	for want, text := range map[string]string{
		"DTD":               "<!DOCTYPE a>" + byHand,
		"deeper than 32":    strings.Repeat("<a>", 33),
		"larger than 64":    byHand + strings.Repeat(" ", MaxResponse),
		"not XML":           byHand[:200],
		"not a KmsResponse": "<html/>",
		"hexadecimal":       strings.Replace(byHand, ">0c<", ">0g<", 1),
		"out of range":      strings.Replace(byHand, ">60<", ">0<", 1),
		"UserIdFormat":      strings.Replace(byHand, ">2<", ">1<", 1),
		"9 key sets":        strings.Replace(byHand, "<k:KmsKeyProv>", "<k:KmsKeyProv>"+strings.Repeat("<k:KmsKeySet/>", 8), 1),
	} {
		if _, err := ParseResponse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestPlainHTTPIsForLoopbackOnly(t *testing.T) {
	for text, ok := range map[string]bool{
		"http://127.0.0.1:80": true, "http://[::1]": true, "http://LOCALHOST/a/": true, "https://keys.example": true,
		"http://192.0.2.1": false, "http://localhost.example": false, "http://127.0.0.1@keys.example": false, "http://0.0.0.0": false,
		"https://a:secret@keys.example": false, "https://keys.example/?secret": false, "keys.example:443": false, "": false,
	} {
		if _, err := ParseURL(text); (err == nil) != ok || (err != nil && strings.Contains(err.Error(), "secret")) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func FuzzParseResponse(f *testing.F) {
	f.Add([]byte(byHand))
	f.Fuzz(func(t *testing.T, data []byte) {
		r, err := ParseResponse(data)
		if err != nil || r.Certificate == nil {
			return
		}
		if n := r.Certificate.Number(time.Unix(3e9, 0)); r.Certificate.Start(n).Unix() > 3e9 {
			t.Errorf("period %d begins after a moment in it", n)
		}
		for _, set := range r.KeySets {
			if keys.NewKeyring(r.User).AddKeySet(*r.Certificate, set) == nil {
				t.Error("made-up keys passed the check")
			}
		}
	})
}
