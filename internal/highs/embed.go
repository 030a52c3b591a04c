//go:build embedhighs

package highs

import _ "embed"

// Release builds put the module here first; it is never committed.
//
//go:embed embedded/highs.wasm
var embedded []byte
