package amrwb

import (
	"fmt"
	"strconv"
	"strings"
)

// Parameters is what a=fmtp settles (§8.1). The limits on mode changes are left out, as Muster always keeps to them.
type Parameters struct {
	OctetAligned bool
	Modes        ModeSet
}

// ParseParameters reads the text of a=fmtp. Its error names what Muster does not do; unknown names are ignored.
func ParseParameters(text string) (p Parameters, err error) {
	for parameter := range strings.SplitSeq(strings.ToLower(text), ";") {
		name, value, hasValue := strings.Cut(parameter, "=")
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		on := value != "0" || !hasValue
		switch name {
		case "octet-align":
			p.OctetAligned = on
		case "crc", "robust-sorting", "interleaving":
			if on {
				return p, fmt.Errorf("AMR-WB with %s is not supported", name)
			}
		case "mode-set":
			for number := range strings.SplitSeq(value, ",") {
				mode, err := strconv.ParseUint(strings.TrimSpace(number), 10, 8)
				if err != nil || Type(mode) > MaxMode {
					return p, fmt.Errorf("the AMR-WB mode-set is not a list of modes from 0 to %d", MaxMode)
				}
				p.Modes |= 1 << mode
			}
		}
	}
	return p, nil
}
