package main

import (
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

func TestThreadsStartWithAMillisecondOfTimerSlack(t *testing.T) {
	slack, err := unix.PrctlRetInt(unix.PR_GET_TIMERSLACK, 0, 0, 0, 0)
	if err != nil || time.Duration(slack) != time.Millisecond {
		t.Errorf("the slack is %v: %v", time.Duration(slack), err)
	}
}
