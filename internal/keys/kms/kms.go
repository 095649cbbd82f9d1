// Package kms is what the key service and its clients say to each other: the documents of TS 33.180 annex D, and
// Muster's own request for group keys.
package kms

import (
	"bytes"
	"encoding/hex"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"muster/internal/keys"
	"muster/internal/mcptt"
)

// The paths under the service's URL. All take POST.
const (
	InitPath      = "/keymanagement/identity/v1/init"
	KeyProvPath   = "/keymanagement/identity/v1/keyprov"
	GroupKeysPath = "/muster/v1/groupkeys"
)

// IdentityHeader names the user who asks (TS 24.109 §4.2).
const IdentityHeader = "X-3GPP-Intended-Identity"

const (
	// MaxResponse is the length of the longest document that is read.
	MaxResponse = 64 << 10
	maxDepth    = 32
	maxKeySets  = 8
	// maxSeconds bounds a period and its offset well below what a Duration holds.
	maxSeconds = 1 << 32
	// hashedUID is the UserIdFormat of F.2.1.
	hashedUID = "2"
)

// Response is a KmsResponse. It has a certificate if it answers InitPath, and key sets if it answers KeyProvPath.
type Response struct {
	User        mcptt.ID
	Time        time.Time
	RequestURL  string
	Certificate *keys.Certificate
	KeySets     []keys.KeySet
}

type document struct {
	XMLName      xml.Name
	Version      string `xml:",attr"`
	UserURI      string `xml:"UserUri"`
	KMSURI       string `xml:"KmsUri"`
	Time         string
	ClientReqURL string     `xml:"ClientReqUrl"`
	Init         *initial   `xml:"KmsMessage>KmsInit"`
	Provision    *provision `xml:"KmsMessage>KmsKeyProv"`
}

type initial struct {
	Version     string `xml:",attr"`
	Certificate struct {
		Version                      string `xml:",attr"`
		Role                         string `xml:",attr"`
		KMSURI                       string `xml:"KmsUri"`
		UserIDFormat                 string `xml:"UserIdFormat"`
		UserKeyPeriod, UserKeyOffset int64
		PubEncKey, PubAuthKey        octets
	} `xml:"KmsCertificate"`
}

type provision struct {
	Version string   `xml:",attr"`
	Sets    []keySet `xml:"KmsKeySet"`
}

type keySet struct {
	Version                                            string `xml:",attr"`
	KMSURI                                             string `xml:"KmsUri"`
	UserURI                                            string `xml:"UserUri"`
	UserID                                             string // vendors differ in its encoding, and a client can work it out
	KeyPeriodNo                                        int64
	UserDecryptKey, UserSigningKeySSK, UserPubTokenPVT octets
}

type octets []byte

func (o octets) MarshalText() ([]byte, error) { return fmt.Appendf(nil, "%X", []byte(o)), nil }

func (o *octets) UnmarshalText(text []byte) (err error) {
	if *o, err = hex.DecodeString(strings.Join(strings.Fields(string(text)), "")); err != nil {
		return errors.New("a key is not hexadecimal")
	}
	return nil
}

// Marshal returns the document, as from the service that has the certificate issuer.
func (r Response) Marshal(issuer keys.Certificate) ([]byte, error) {
	d := document{
		XMLName: xml.Name{Space: "urn:3gpp:ns:mcsecKMSInterface:1.0", Local: "KmsResponse"}, Version: "1.0.0",
		UserURI: string(r.User), KMSURI: issuer.URI, Time: r.Time.UTC().Format(time.RFC3339Nano), ClientReqURL: r.RequestURL,
	}
	if from := r.Certificate; from != nil {
		d.Init = &initial{Version: "1.0.0"}
		c := &d.Init.Certificate
		c.Version, c.Role, c.KMSURI, c.UserIDFormat = "1.1.0", "Root", from.URI, hashedUID
		c.UserKeyPeriod, c.UserKeyOffset = int64(from.Period/time.Second), int64(from.Offset/time.Second)
		c.PubEncKey, c.PubAuthKey = from.Encryption, from.Authentication
	}
	if len(r.KeySets) > 0 {
		d.Provision = &provision{Version: "1.0.0"}
	}
	for _, s := range r.KeySets {
		uid := fmt.Sprintf("%X", issuer.UID(r.User, s.Period))
		d.Provision.Sets = append(d.Provision.Sets, keySet{"1.1.0", issuer.URI, string(r.User), uid, s.Period, s.RSK, s.SSK, s.PVT})
	}
	data, err := xml.Marshal(d)
	return append([]byte(xml.Header), data...), err
}

// ParseResponse reads a document. Its Time is zero if it gives none with a time zone.
func ParseResponse(data []byte) (Response, error) {
	var d document
	if err := checkShape(data); err != nil {
		return Response{}, err
	}
	if err := xml.Unmarshal(data, &d); err != nil || d.XMLName.Local != "KmsResponse" {
		return Response{}, errors.New("it is not a KmsResponse with keys in hexadecimal") // err might quote a key
	}
	r := Response{User: mcptt.ID(strings.TrimSpace(d.UserURI)), RequestURL: d.ClientReqURL}
	r.Time, _ = time.Parse(time.RFC3339, strings.TrimSpace(d.Time))
	if d.Init != nil {
		c := d.Init.Certificate
		if strings.TrimSpace(c.UserIDFormat) != hashedUID {
			return Response{}, fmt.Errorf("its UserIdFormat is %.20q, not 2", c.UserIDFormat)
		}
		if c.UserKeyPeriod < 1 || c.UserKeyPeriod > maxSeconds || c.UserKeyOffset < 0 || c.UserKeyOffset > maxSeconds {
			return Response{}, errors.New("its key period or offset is out of range")
		}
		schedule := keys.Schedule{Period: time.Duration(c.UserKeyPeriod) * time.Second, Offset: time.Duration(c.UserKeyOffset) * time.Second}
		r.Certificate = &keys.Certificate{URI: strings.TrimSpace(c.KMSURI), Schedule: schedule, Encryption: c.PubEncKey, Authentication: c.PubAuthKey}
	}
	if d.Provision != nil {
		for _, s := range d.Provision.Sets {
			r.KeySets = append(r.KeySets, keys.KeySet{Period: s.KeyPeriodNo, RSK: s.UserDecryptKey, SSK: s.UserSigningKeySSK, PVT: s.UserPubTokenPVT})
		}
	}
	if len(r.KeySets) > maxKeySets {
		return Response{}, fmt.Errorf("it has %d key sets and the limit is %d", len(r.KeySets), maxKeySets)
	}
	return r, nil
}

func checkShape(data []byte) error {
	if len(data) > MaxResponse {
		return fmt.Errorf("it is larger than %d KiB", MaxResponse>>10)
	}
	decoder := xml.NewDecoder(bytes.NewReader(data))
	for depth := 0; depth <= maxDepth; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return errors.New("it is not XML")
		}
		switch token.(type) {
		case xml.StartElement:
			depth++
		case xml.EndElement:
			depth--
		case xml.Directive:
			return errors.New("it has a DTD")
		}
	}
	return fmt.Errorf("its elements nest deeper than %d", maxDepth)
}
