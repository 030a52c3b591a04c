//go:build !embedhighs

package highs

var embedded []byte
