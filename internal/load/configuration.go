package load

import (
	"fmt"
	"strings"
)

const maxInvitees = 5000

// Configuration returns the file of a server on loopback that has the users of so many radios. Port 0 takes a free one.
func Configuration(domain string, sipPort, monitorPort uint16, radios int) string {
	var b strings.Builder
	fmt.Fprintf(&b, `# A system for musterctl load.
domain = %q

[listen]
sip = "127.0.0.1:%d"
monitor = "127.0.0.1:%d"

[auth]
mode = "none"

[adhoc]
max_participants = %d
hang_time = "1h" # nobody talks in the calls to areas

[profile.load]
allow = ["adhoc-call", "participate", "see-participants"]
`, domain, sipPort, monitorPort, maxInvitees)
	for i := range radios {
		fmt.Fprintf(&b, "\n[[user]]\nid = %q\nprofile = \"load\"\n", userID(i, domain))
	}
	return b.String()
}
