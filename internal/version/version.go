// Package version names this release of Muster.
package version

// Number is the release that every command reports. FyneApp.toml repeats it for the packager.
const Number = "0.1.0"
