// Package mcptt holds the vocabulary that client and server share: identities, call kinds, warning codes and
// release reasons. Its subpackages hold the encodings.
package mcptt

import (
	"fmt"
	"regexp"
	"strings"
)

// ID is an MCPTT ID, a group ID, a functional alias or a public service identity, in the form sip:user@domain.
type ID string

// maxIDLength is what a floor control field can carry (TS 24.380 §8.1.3).
const maxIDLength = 255

// idPattern is RFC 3261's user and host, less the characters that would open a parameter, a header or a list.
var idPattern = regexp.MustCompile(`^((?:[A-Za-z0-9\-_.!~*'()&=+$/]|%[0-9A-Fa-f]{2})+)@([A-Za-z0-9](?:[A-Za-z0-9.\-]*[A-Za-z0-9])?|\[[0-9A-Fa-f:.]+\])$`)

// ParseID reads an identity as people type it: the scheme may be missing, and scheme and domain may be in any case.
func ParseID(text string) (ID, error) {
	rest := strings.TrimSpace(text)
	if strings.HasPrefix(rest, "<") && strings.HasSuffix(rest, ">") {
		rest = rest[1 : len(rest)-1]
	}
	if len(rest) >= len("sip:") && strings.EqualFold(rest[:len("sip:")], "sip:") {
		rest = rest[len("sip:"):]
	}
	if len("sip:")+len(rest) > maxIDLength {
		return "", fmt.Errorf("the identity %.40q… is longer than %d bytes", text, maxIDLength)
	}
	if isPlainID(rest) {
		return ID("sip:" + rest), nil
	}
	parts := idPattern.FindStringSubmatch(rest)
	if parts == nil {
		return "", fmt.Errorf("%q is not an identity of the form sip:name@domain", text)
	}
	return ID("sip:" + parts[1] + "@" + strings.ToLower(parts[2])), nil
}

// isPlainID spares the usual identity the pattern, which is slow. Any that it takes is canonical and matches.
func isPlainID(text string) bool {
	plain := func(part string) bool {
		for i := range len(part) {
			c := part[i]
			if alphanumeric, inner := 'a' <= c && c <= 'z' || '0' <= c && c <= '9', i > 0 && i < len(part)-1; !alphanumeric && (!inner || c != '.' && c != '-') {
				return false
			}
		}
		return part != ""
	}
	user, domain, _ := strings.Cut(text, "@")
	return plain(user) && plain(domain)
}

// User returns the part between the scheme and the @.
func (id ID) User() string {
	user, _, _ := strings.Cut(strings.TrimPrefix(string(id), "sip:"), "@")
	return user
}

// Domain returns the part after the @.
func (id ID) Domain() string {
	_, domain, _ := strings.Cut(string(id), "@")
	return domain
}
