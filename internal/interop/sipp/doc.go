// Package sipp tests musterd and the client against SIPp. Its tests have the build tag interop.
//
// The scenarios in testdata are written from TS 24.379, and not from Muster's messages. A run joins one or more of
// them. SIPp has no floor control, so the tests lay those packets, and speech, out by hand from TS 24.380.
package sipp
