// Package version names this release of Muster.
package version

// Number is the release that every command reports, and from which the packages are named.
const Number = "0.1.0"
