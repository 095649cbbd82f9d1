package assets

import "embed"

// Town describes the invented town of training mode. town/system.toml configures its server, and town/county.toml its
// neighbour's.
//
//go:embed town
var Town embed.FS

// Voices holds what the town's users say, as voices/USER-N.opus: mono Ogg Opus with one 20 ms packet to a page.
//
//go:embed voices/*.opus
var Voices embed.FS

// Drills holds the bundled drills, as drills/NAME.toml.
//
//go:embed drills/*.toml
var Drills embed.FS
