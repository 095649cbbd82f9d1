package arbiter

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"muster/internal/mcptt/floor"
)

// sentByTheMachines returns one message of each shape that arbiter and participant send in stormy calls.
func sentByTheMachines(t *testing.T) []floor.Message {
	type shape struct {
		kind  floor.Type
		cause floor.Cause
		size  int
	}
	var messages []floor.Message
	shapes, kinds := map[shape]bool{}, map[floor.Type]bool{}
	for seed := range uint64(20) {
		n := newNetwork(t, seed, func(m floor.Message) {
			if s := (shape{m.Type, m.Cause, len(m.Append(nil))}); !shapes[s] {
				shapes[s], kinds[m.Type] = true, true
				messages = append(messages, m)
			}
		})
		n.stormy = true
		n.run(time.Minute, n.act)
	}
	if len(kinds) != int(floor.Ack)+1 {
		t.Fatalf("the calls used only %v", kinds)
	}
	return messages
}

func shown[T comparable](field floor.Optional[T]) string {
	if !field.Set {
		return ""
	}
	return fmt.Sprint(field.Value)
}

func TestTsharkReadsWhatTheMachinesSend(t *testing.T) {
	for _, tool := range []string{"text2pcap", "tshark"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("%s is not installed", tool)
		}
	}
	var dump strings.Builder
	var want []string
	for _, m := range sentByTheMachines(t) {
		if m.Type == floor.RevokeRequest {
			continue // Release 19, which tshark 4.0 does not know
		}
		fmt.Fprintf(&dump, "0000 % x\n", m.Append(nil))
		subtype, deny, revoke, position := int(m.Type), "", "", ""
		if m.AckWanted {
			subtype += 16
		}
		switch m.Type {
		case floor.Deny:
			deny = fmt.Sprint(m.Cause.Code())
		case floor.Revoke:
			revoke = fmt.Sprint(m.Cause.Code())
		case floor.QueuePositionInfo:
			position = fmt.Sprint(m.Queue.Value.Position)
		}
		want = append(want, fmt.Sprintf("|1|%d|%s|%s|%s|%s|%s|%s|%s|%s", subtype, m.GrantedParty, m.Alias,
			shown(m.Sequence), shown(m.Priority), shown(m.AudioSSRC), deny, revoke, position))
	}

	text, capture := filepath.Join(t.TempDir(), "floor.txt"), filepath.Join(t.TempDir(), "floor.pcap")
	if err := os.WriteFile(text, []byte(dump.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	if out, err := exec.Command("text2pcap", "-u", "5000,5002", text, capture).CombinedOutput(); err != nil {
		t.Fatalf("text2pcap: %v: %s", err, out)
	}
	args := []string{"-n", "-r", capture, "-d", "udp.port==5002,rtcp", "-T", "fields", "-E", "separator=|"}
	const data = "rtcp.app_data.mcptt."
	for _, field := range []string{
		"_ws.expert.message", "rtcp.length_check", "rtcp.app.subtype", "rtcp.mcptt.granted_partys_id", "rtcp.mcptt.func_alias",
		data + "msg_seq_num", data + "priority", data + "rtcp", data + "rej_cause.floor_deny", data + "rej_cause.floor_revoke",
		data + "queue_pos_inf",
	} {
		args = append(args, "-e", field)
	}
	out, err := exec.Command("tshark", args...).Output()
	if err != nil {
		t.Fatalf("tshark: %v", err)
	}
	// Newer versions print a true length check as a word.
	if got := strings.ReplaceAll(strings.TrimSpace(string(out)), "|True|", "|1|"); got != strings.Join(want, "\n") {
		t.Errorf("tshark read\n%s\nwant\n%s", got, strings.Join(want, "\n"))
	}
}
