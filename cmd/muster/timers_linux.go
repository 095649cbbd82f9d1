package main

// While a sound device calls into Go, the runtime's monitor thread sleeps for 20 µs at a time, and its waking costs
// more than the sound does. A slack of 1 ms lets the kernel stretch those sleeps; Go's own timers are no finer.
// A thread inherits its slack, and that one starts before any init function, so only a C constructor is in time.

/*
#include <sys/prctl.h>

__attribute__((constructor)) static void slacken_timers(void) { prctl(PR_SET_TIMERSLACK, 1000000); }
*/
import "C"
