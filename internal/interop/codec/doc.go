// Package codec holds the tests of Muster's speech streams against ffmpeg and tshark. They need the build tags interop
// and amrwb, which make interop sets.
package codec
