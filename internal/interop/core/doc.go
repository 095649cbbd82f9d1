// Package core tests Muster behind Kamailio and behind an nftables NAT. Its tests have the build tag interop.
package core
