package mcptt

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Refusal is a SIP failure with its cause.
type Refusal struct { //nolint:errname // It is as often a response to send as an error.
	Status  int
	Warning Warning
	// Detail adds what the code cannot say, such as the limit that was passed.
	Detail string
	// RetryAfter, unless zero, is when the request is worth making again.
	RetryAfter time.Duration
}

// Refuse returns the refusal that the standard pairs with w.
func Refuse(w Warning) *Refusal {
	return &Refusal{Status: standardRefusals[w].status, Warning: w}
}

// Malformed returns the refusal of a request that cannot be read.
func Malformed(cause error) *Refusal {
	return &Refusal{Status: 400, Detail: cause.Error()}
}

// Because returns r with a detail.
func (r Refusal) Because(detail string) *Refusal {
	r.Detail = detail
	return &r
}

// Error gives the codes and the standard's text, for logs.
func (r *Refusal) Error() string {
	return strings.TrimSpace(fmt.Sprintf("SIP %d %s", r.Status, r.text()))
}

// Words gives the cause for a person to read, with the codes after it.
func (r Refusal) Words() string {
	codes := strconv.Itoa(r.Status)
	if r.Warning != 0 {
		codes += "/" + strconv.Itoa(int(r.Warning))
	}
	return fmt.Sprintf("%.200s (%s)", cmp.Or(r.Detail, standardRefusals[r.Warning].text, "refused"), codes)
}

func (r Refusal) text() string {
	if r.Warning == 0 {
		return r.Detail
	}
	text := strings.TrimSpace(fmt.Sprintf("%d %s", r.Warning, standardRefusals[r.Warning].text))
	if r.Detail != "" {
		text += ": " + r.Detail
	}
	return text
}

// WarningHeader returns the value of the Warning header from host, or "" where there is nothing to say.
func (r Refusal) WarningHeader(host string) string {
	if r.text() == "" {
		return ""
	}
	return "399 " + host + " " + quote(r.text())
}

// ReasonHeader returns r in the form of RFC 3326.
func (r Refusal) ReasonHeader() string {
	header := fmt.Sprintf("SIP;cause=%d", r.Status)
	if r.text() != "" {
		header += ";text=" + quote(r.text())
	}
	return header
}

var (
	quotedText  = regexp.MustCompile(`"((?:[^"\\]|\\.)*)"`)
	escapedChar = regexp.MustCompile(`\\(.)`)
	leadingCode = regexp.MustCompile(`^([1-3]\d\d)(?: |$)`)
	reasonCause = regexp.MustCompile(`cause\s*=\s*(\d{3})`)
)

// ParseRefusal reads the Warning header of a response. Only the number is relied on, as texts vary between servers.
func ParseRefusal(status int, header string) Refusal {
	r := Refusal{Status: status}
	quoted := quotedText.FindStringSubmatch(header)
	if quoted == nil {
		return r
	}
	r.Detail = escapedChar.ReplaceAllString(quoted[1], "$1")
	if code := leadingCode.FindStringSubmatch(r.Detail); code != nil {
		number, _ := strconv.Atoi(code[1])
		r.Warning, r.Detail = Warning(number), r.Detail[len(code[0]):]
		if _, known := standardRefusals[r.Warning]; known {
			_, r.Detail, _ = strings.Cut(r.Detail, ": ")
		}
	}
	return r
}

// ParseReasonHeader is the inverse of ReasonHeader. The status is zero where the header names none.
func ParseReasonHeader(header string) Refusal {
	status := 0
	if cause := reasonCause.FindStringSubmatch(header); cause != nil {
		status, _ = strconv.Atoi(cause[1])
	}
	return ParseRefusal(status, header)
}

// quote makes text a bounded quoted string on one line, whatever a peer put in it.
func quote(text string) string {
	const limit = 300
	var b strings.Builder
	b.WriteByte('"')
	for _, r := range text {
		if b.Len() > limit {
			b.WriteString("...")
			break
		}
		switch {
		case r == '"' || r == '\\':
			b.WriteByte('\\')
		case unicode.IsControl(r):
			r = ' '
		}
		b.WriteRune(r)
	}
	b.WriteByte('"')
	return b.String()
}
