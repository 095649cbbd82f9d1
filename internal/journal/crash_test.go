//go:build unix

package journal

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"
)

const childDir = "MUSTER_JOURNAL_CHILD"

// child runs the calling test in a process of its own, with a folder in childDir.
func child(t *testing.T, dir string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), childDir+"="+dir)
	return cmd
}

func TestAfterAKillTheRecordingPlaysUpToItsLastSecond(t *testing.T) {
	killWhileTalking(t, func(n int) Packet { return packet(1, n) }, func(j *Journal, e Entry) { wantPlayable(t, pathOf(j, e), e.Duration) })
}

func TestAfterAKillAnAMRWBRecordingPlaysToo(t *testing.T) {
	killWhileTalking(t, awbPacket, func(j *Journal, e Entry) {
		wantFFmpegReads(t, j.pathOf(e.Recording, &awb), "amr_wb", int(e.Duration/frameTime))
	})
}

func killWhileTalking(t *testing.T, nth func(int) Packet, check func(*Journal, Entry)) {
	if dir := os.Getenv(childDir); dir != "" {
		talkOnAndOn(t, dir, nth)
		return
	}
	dir := t.TempDir()
	cmd := child(t, dir)
	lines := bufio.NewScanner(must(cmd.StdoutPipe()))
	must(0, cmd.Start())
	sent := 0
	for lines.Scan() {
		if sent++; sent == 150 {
			must(0, cmd.Process.Kill())
		}
	}
	if err := cmd.Wait(); err == nil || !strings.Contains(err.Error(), "killed") {
		t.Fatalf("the child ended with %v", err)
	}

	j, heard := open(t, dir)
	spoken := search(t, j, Query{Kinds: []Kind{KindTransmission}})
	if len(spoken) != 1 || spoken[0].Unit != engine || heard.have("journal") {
		t.Fatalf("%+v, after %q", spoken, heard.all)
	}
	lost := time.Duration(sent)*frameTime - spoken[0].Duration
	if t.Logf("the last %v were lost", lost); lost > time.Second {
		t.Fail()
	}
	check(j, spoken[0])
	if got := must(j.Timeline(t.Context(), spoken[0].Call)); got.Ended.Sub(got.Started) < spoken[0].Duration || !strings.Contains(texts(got.Entries), "stopped unexpectedly") {
		t.Errorf("%+v", got)
	}
}

func talkOnAndOn(t *testing.T, dir string, nth func(int) Packet) {
	j, _ := open(t, dir)
	j.SetCall(Call{ID: j.CallID(1), Title: "Yard"})
	j.BeginTurn(talking(j.CallID(1), engine), false)
	search(t, j, Query{})
	pace := time.Tick(frameTime)
	for n := range 3000 {
		j.Speech(j.CallID(1), nth(n))
		fmt.Println(n)
		<-pace
	}
}

func TestAPageCutInHalfIsDropped(t *testing.T) {
	j, _ := open(t, t.TempDir())
	say(j, talking(j.CallID(1), engine), 1, 50)
	j = reopen(t, j)
	e := search(t, j, Query{})[0]
	must(0, os.Truncate(pathOf(j, e), must(os.Stat(pathOf(j, e))).Size()-5))
	must(j.repair(e.Recording))
	wantPlayable(t, pathOf(j, e), 49*frameTime)
}

// A limit on the size of files stands in for the full disk. It holds for a whole process.
func TestWhatTheDiskRefusedIsWrittenOnceThereIsRoom(t *testing.T) {
	dir := os.Getenv(childDir)
	if dir == "" {
		if out, err := child(t, t.TempDir()).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		return
	}
	recorded, heard := make(chan RecordingID, 1), &notices{}
	j := Open(dir, Options{Policy: DefaultPolicy(), OnNotice: heard.add, OnRecording: func(_ TurnID, e Entry) { recorded <- e.Recording }})
	search(t, j, Query{})
	var room syscall.Rlimit
	must(0, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &room))
	must(0, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1000, Max: room.Max}))

	say(j, talking(j.CallID(1), engine), 1, 100)
	eventually(t, "the warning", func() bool { return heard.have("not being saved") })
	if n := len(must(j.Sound(t.Context(), <-recorded)).Frames); n < 99 {
		t.Errorf("recall has %d frames", n)
	}
	must(0, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &room))
	eventually(t, "the all-clear", func() bool { return heard.have("written again") })

	j = reopen(t, j)
	if got := search(t, j, Query{}); len(got) != 1 {
		t.Errorf("%+v", got)
	} else {
		wantPlayable(t, pathOf(j, got[0]), 2*time.Second)
	}
}
