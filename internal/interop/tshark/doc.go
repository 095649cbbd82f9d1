// Package tshark has Wireshark's dissectors read a capture of each procedure. Its tests have the build tag interop.
package tshark
