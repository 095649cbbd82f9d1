package webradio

import (
	"crypto/tls"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"muster/client"
	"muster/internal/systest"
)

// sampleOffer is laid out by hand after RFC 8829 §7. Nobody stands behind it.
const sampleOffer = `v=0
o=- 1 2 IN IP4 127.0.0.1
s=-
t=0 0
a=group:BUNDLE 0 1
a=ice-ufrag:abcd
a=ice-pwd:0123456789abcdefghijklmn
a=fingerprint:sha-256 00:01:02:03:04:05:06:07:08:09:0A:0B:0C:0D:0E:0F:10:11:12:13:14:15:16:17:18:19:1A:1B:1C:1D:1E:1F
m=audio 9 UDP/TLS/RTP/SAVPF 109 0
c=IN IP4 0.0.0.0
a=mid:0
a=setup:actpass
a=sendrecv
a=rtcp-mux
a=rtpmap:109 opus/48000/2
a=candidate:1 1 udp 2113937151 127.0.0.1 9 typ host
m=application 9 UDP/DTLS/SCTP webrtc-datachannel
c=IN IP4 0.0.0.0
a=mid:1
a=setup:actpass
a=sctp-port:5000
`

const keyA, keyB = "aaaaaaaaaaaaaaaa", "bbbbbbbbbbbbbbbb"

// fetch goes past the warning, as a trainee does, but holds the certificate to the address.
func fetch(t *testing.T, method, address, key, body string) (int, string) {
	t.Helper()
	transport := &http.Transport{DisableKeepAlives: true, TLSClientConfig: &tls.Config{
		InsecureSkipVerify: true,
		VerifyConnection:   func(s tls.ConnectionState) error { return s.PeerCertificates[0].VerifyHostname(loopback.String()) },
	}}
	request, err := http.NewRequestWithContext(systest.Context(t), method, address, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	request.Header.Set(keyHeader, key)
	response, err := transport.RoundTrip(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	text, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(text)
}

func taking(unit client.ID, trainee, offer string) string {
	body, _ := json.Marshal(takeRequest{Unit: unit, Trainee: trainee, Offer: offer})
	return string(body)
}

func TestNothingIsServedWithoutTheToken(t *testing.T) {
	c, other := newClass(t), newClass(t)
	root := strings.TrimSuffix(c.URL(), c.token+"/")
	for path, method := range map[string]string{"": "GET", "static/main.js": "GET", "units": "GET", "take": "POST"} {
		body := taking(engine1, "", sampleOffer)
		for _, token := range []string{"", other.token + "/", c.token[1:] + "/"} {
			if status, text := fetch(t, method, root+token+path, keyA, body); status != http.StatusForbidden || !strings.Contains(text, "Scan") {
				t.Errorf("%s%s: %d %s", token, path, status, text)
			}
		}
		if status, text := fetch(t, method, c.URL()+path, keyA, body); status != http.StatusOK {
			t.Errorf("%s with the token: %d %s", path, status, text)
		}
	}
}

func TestAnswerOffersOpusOnTheChosenAddressAlone(t *testing.T) {
	c := newClass(t)
	_, answer := fetch(t, "POST", c.URL()+"take", keyA, taking(engine1, "", sampleOffer))
	candidates := regexp.MustCompile(`a=candidate:\S+ \d (\S+) \d+ (\S+) (\d+) typ (\S+)`).FindAllStringSubmatch(answer, -1)
	for _, found := range candidates {
		if found[1] != "udp" || net.JoinHostPort(found[2], found[3]) != c.exchange.socket.LocalAddr().String() || found[4] != "host" {
			t.Errorf("the answer has %s", found[0])
		}
	}
	if len(candidates) == 0 || !strings.Contains(answer, "a=ice-lite") || !strings.Contains(answer, "SAVPF 109\r\n") {
		t.Errorf("the answer is:\n%s", answer)
	}
	if remote := c.present()[0].link.peer.RemoteDescription().SDP; strings.Contains(remote, "candidate") {
		t.Errorf("the page's candidates were taken:\n%s", remote)
	}
}

func TestBadRequestsNameTheirFaultAndTakeNothing(t *testing.T) {
	c := newClass(t)
	for _, bad := range []struct{ key, body, want string }{
		{"", taking(engine1, "", sampleOffer), "16 to 64 characters"},
		{keyA, "{", "cannot be read"},
		{keyA, taking(engine1, "", strings.Repeat("x", maxRequest)), "longer than 64 KiB"},
		{keyA, taking(engine1, strings.Repeat("é", 41), sampleOffer), "at most 40 characters"},
		{keyA, taking(engine1, "", strings.ReplaceAll(sampleOffer, "opus", "speex")), "no Opus"},
		{keyA, taking(engine1, "", "a=rtpmap:1 opus/48000"), "offer cannot be read"},
		{keyA, taking(systest.ID("desk1"), "", sampleOffer), "cannot be taken"},
	} {
		if status, text := fetch(t, "POST", c.URL()+"take", bad.key, bad.body); status < 400 || !strings.Contains(text, bad.want) {
			t.Errorf("got %d %q, want %q", status, text, bad.want)
		}
	}
	if len(c.shelf.Free()) != 2 {
		t.Errorf("these are lent: %v", c.shelf.lent)
	}
}

func TestAUnitHasOnePhoneAndAPhoneOneUnit(t *testing.T) {
	c := newClass(t)
	medic := systest.ID("medic1")
	take := func(key string, unit client.ID, want int) {
		t.Helper()
		if status, text := fetch(t, "POST", c.URL()+"take", key, taking(unit, " Zoë\r\n\u202eB.\x00 ", sampleOffer)); status != want {
			t.Fatalf("%s takes %s: %d %s", key, unit, status, text)
		}
	}
	take(keyA, engine1, http.StatusOK)
	take(keyB, engine1, http.StatusConflict)
	take(keyA, engine1, http.StatusOK)
	take(keyA, medic, http.StatusOK)
	take(keyB, engine1, http.StatusOK)
	want := []Phone{{Unit: medic, Name: "Medic 1", Trainee: "Zoë B."}, {Unit: engine1, Name: "Engine 1", Trainee: "Zoë B."}}
	if got := c.Phones(); !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestCloseFreesTheAddress(t *testing.T) {
	c := newClass(t)
	fetch(t, "POST", c.URL()+"take", keyA, taking(engine1, "", sampleOffer))
	c.Close()
	address, _ := url.Parse(c.URL())
	listener, err := net.Listen("tcp", address.Host)
	if err != nil {
		t.Fatal(err)
	}
	listener.Close()
	if err := c.exchange.socket.Close(); err == nil {
		t.Error("the UDP socket was left open")
	}
}

func TestStartRefusesWhatItCannotServe(t *testing.T) {
	for want, config := range map[string]Config{
		"addresses":    {Units: &shelf{}},
		"units":        {Address: loopback},
		"draw the map": {Address: loopback, Units: &shelf{}, Map: []byte("{")},
	} {
		if _, err := Start(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestClassroomAddressesComeFirst(t *testing.T) {
	var found []Address
	for ip := range strings.FieldsSeq("127.0.0.1 ::1 fe80::1 2001:db8::1 192.0.2.7 192.168.1.20") {
		found = append(found, Address{IP: netip.MustParseAddr(ip), Interface: "wlan0"})
	}
	var got []string
	for _, a := range usable(found) {
		got = append(got, a.String())
	}
	want := []string{"192.168.1.20 (wlan0)", "192.0.2.7 (wlan0)", "2001:db8::1 (wlan0)", "127.0.0.1 (this computer only)"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if here, err := Addresses(); err != nil || !slices.ContainsFunc(here, func(a Address) bool { return a.IP == loopback }) {
		t.Errorf("this machine has %v, %v", here, err)
	}
}
