//go:build interop && linux

package core

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"muster/internal/interop/netns"
	"muster/internal/systest"
)

// The addresses are those of the configuration in docs/kamailio, which runs unchanged.
const (
	kamailioHost = "198.51.100.10"
	northHost    = "198.51.100.11"
	southHost    = "198.51.100.12"
	natHost      = "198.51.100.1"
	// daemonVariable gives a test that has its own network the path of musterd.
	daemonVariable = "MUSTER_INTEROP_MUSTERD"
)

// TestDeployments runs each scenario in a copy of this program that has a network of its own, so that clients can live
// in the test and nothing reaches the machine's network.
func TestDeployments(t *testing.T) {
	daemon := os.Getenv(daemonVariable)
	isolated := daemon != ""
	if !isolated {
		if !netns.Available() {
			t.Skip("network namespaces cannot be made here; that needs root")
		}
		daemon = systest.Build(t, "musterd")
	}
	for name, scenario := range scenarios {
		t.Run(name, func(t *testing.T) {
			if isolated {
				scenario(newNetwork(t, daemon))
				return
			}
			t.Parallel()
			netns.Isolate(t, 2*time.Minute, daemonVariable+"="+daemon)
		})
	}
}

// network is three hosts in a row: the test's own with the clients, a NAT, and one with the servers.
type network struct {
	*testing.T
	daemon             string
	here, nat, outside netns.Host
}

// natRules give every flow a random port, and let in nothing that was not asked for.
const natRules = `table ip nat {
	chain out { type nat hook postrouting priority srcnat; oifname "wan" masquerade fully-random; }
	chain in { type filter hook input priority filter; iifname "wan" drop; }
	chain through { type filter hook forward priority filter; iifname "wan" ct state != established drop; }
	chain early { type filter hook prerouting priority raw; }
}`

func newNetwork(t *testing.T, daemon string) *network {
	n := &network{T: t, daemon: daemon, nat: netns.New(t), outside: netns.New(t)}
	n.here.Run(n, fmt.Sprintf(`link set lo up
link add name eth0 type veth peer name lan netns %s
address add 192.168.7.2/24 dev eth0
link set eth0 up
route add default via 192.168.7.1`, n.nat.PID), "ip", "-batch", "-")
	n.nat.Run(n, fmt.Sprintf(`link add name wan type veth peer name eth0 netns %s
address add 192.168.7.1/24 dev lan
address add %s/24 dev wan
link set lan up
link set wan up`, n.outside.PID, natHost), "ip", "-batch", "-")
	n.outside.Run(n, fmt.Sprintf(`link set lo up
address add %s/24 dev eth0
address add %s/24 dev eth0
address add %s/24 dev eth0
link set eth0 up`, kamailioHost, northHost, southHost), "ip", "-batch", "-")
	n.nat.Run(n, "1", "tee", "/proc/sys/net/ipv4/ip_forward")
	n.nat.Run(n, natRules, "nft", "-f", "-")
	return n
}

// forgetMappings gives every UDP flow a new port, as a NAT that has restarted does: a new zone has no flows yet.
func (n *network) forgetMappings() {
	n.nat.Run(n, "add rule ip nat early meta l4proto udp ct zone set 2", "nft", "-f", "-")
}

func (n *network) must(err error) {
	n.Helper()
	if err != nil {
		n.Fatal(err)
	}
}

// output collects what a process prints.
type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// start runs a program among the servers until the test ends or stop is called.
func (n *network) start(args ...string) (log *output, stop func()) {
	cmd, log := n.outside.Command(args...), &output{}
	cmd.Stdout, cmd.Stderr = log, log
	n.must(cmd.Start())
	stop = sync.OnceFunc(func() { _, _ = cmd.Process.Signal(syscall.SIGTERM), cmd.Wait() })
	n.Cleanup(func() {
		if stop(); n.Failed() {
			n.Logf("%s:\n%s", args[0], log)
		}
	})
	return log, stop
}

// capture records the servers' traffic. Its result has tshark read that, once every wanted text is in its summary.
func (n *network) capture() (check func(wanted ...string)) {
	file := filepath.Join(n.TempDir(), "servers.pcapng")
	log, stop := n.start("dumpcap", "-q", "-i", "any", "-f", "tcp or udp", "-w", file)
	systest.Eventually(n, "dumpcap captures", func() bool { return strings.Contains(log.String(), "File:") })
	read := []string{"tshark", "-n", "-r", file, "--enable-heuristic", "rtcp_udp", "-o", "udp.try_heuristic_first:TRUE"}
	return func(wanted ...string) {
		n.Helper()
		last := "the capture ends here" // dumpcap drops what it has not yet written when it is stopped
		n.outside.Run(n, last, "bash", "-c", "cat > /dev/udp/"+kamailioHost+"/9")
		systest.Eventually(n, "the capture is complete", func() bool {
			data, _ := os.ReadFile(file)
			return bytes.Contains(data, []byte(last))
		})
		stop()
		// A reset or a retransmission is TCP's own affair, so its sequence group is left out.
		const flawed = "_ws.malformed or (_ws.expert.severity >= warning and not (_ws.expert.group === Sequence and tcp and not sip))"
		if found := n.here.Run(n, "", append(read, "-Y", flawed, "-T", "fields", "-e", "frame.number", "-e", "_ws.col.Info", "-e", "_ws.expert.message")...); found != "" {
			n.Errorf("tshark warns:\n%s", found)
		}
		summary := n.here.Run(n, "", read...)
		for _, text := range wanted {
			if !strings.Contains(summary, text) {
				n.Errorf("tshark's summary lacks %q:\n%s", text, summary)
			}
		}
	}
}
