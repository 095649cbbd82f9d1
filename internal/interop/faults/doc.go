// Package faults breaks the server, the network, the sound and the clock under a working console, and holds the soak
// test. Run it with `make interop` and `make soak`.
package faults
