package trace

import (
	"bytes"
	"regexp"
	"slices"
)

var (
	credentials = regexp.MustCompile(`(?im)^(?:(?:proxy-)?authorization|(?:proxy-)?authentication-info)[ \t]*:((?:[^\r\n]|\r?\n[ \t])*)`)
	// harmless is what credentials may show: their scheme, and the parameters that help to find a fault.
	harmless = regexp.MustCompile(`(?i)^\s*(?:digest|bearer|basic)\s|\b(?:username|realm|uri|algorithm|qop|nc)\s*=\s*(?:"[^"]*"|[^,\s]*)|\b(?:response|c?nonce|nextnonce|opaque|rspauth|auts)\s*=`)
	// secrets match keys and tokens in bodies. The group is what is hidden.
	secrets = []*regexp.Regexp{
		regexp.MustCompile(`(?im)^a=key-mgmt:\s*\S+[ \t]+([^\r\n]*)`),
		regexp.MustCompile(`(?i)inline:([^\s|;]*)`),
		regexp.MustCompile(`(?i)<(?:[\w.-]+:)?mcptt-access-token[^>]*>\s*(?:<[^/>][^>]*>)?([^<]*)`),
		regexp.MustCompile(`(?is)application/mikey.*?\r\n\r\n(.*?)(?:\r\n--|$)`),
	}
	// sealedKeys finds a call's own keys, and sealedKey each of them after its recipient.
	sealedKeys = regexp.MustCompile(`(?i)"sealed"\s*:\s*\{((?:"(?:[^"\\]|\\.)*"?|[^"}])*)`)
	sealedKey  = regexp.MustCompile(`"(?:[^"\\]|\\.)*"\s*:\s*(?:null|"([^"]*))"?`)
)

// mask returns a SIP message with its secrets starred out. Its length stays, and so do its Content-Length and syntax.
func mask(data []byte) []byte {
	masked := slices.Clone(data)
	for _, at := range credentials.FindAllSubmatchIndex(data, -1) {
		value := data[at[2]:at[3]]
		star(masked[at[2]:at[3]], "\",\r\n\t ")
		for _, kept := range harmless.FindAllIndex(value, -1) {
			copy(masked[at[2]+kept[0]:], value[kept[0]:kept[1]])
		}
	}
	for _, secret := range secrets {
		for _, at := range secret.FindAllSubmatchIndex(data, -1) {
			star(masked[at[2]:at[3]], "")
		}
	}
	for _, all := range sealedKeys.FindAllSubmatchIndex(data, -1) {
		for _, at := range sealedKey.FindAllSubmatchIndex(data[all[2]:all[3]], -1) {
			if at[2] >= 0 {
				star(masked[all[2]+at[2]:all[2]+at[3]], "")
			}
		}
	}
	return masked
}

func star(text []byte, except string) {
	for i, b := range text {
		if bytes.IndexByte([]byte(except), b) < 0 {
			text[i] = '*'
		}
	}
}
