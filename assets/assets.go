// Package assets holds the files that are built into the programs. What they say and how they are laid out may change
// in any release.
package assets

import _ "embed" // for go:embed

// Icon is the application's icon, a PNG of 256 by 256 pixels drawn from icon.svg.
//
//go:embed icon.png
var Icon []byte
