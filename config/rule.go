package config

import (
	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/schema"
)

// Rule is a hospital's own limit. Hospital.Evaluate works out its expressions.
type Rule struct {
	Name        schema.LevelName
	Description string
	Range       hcl.Range
}

// Objective is a hospital's own objective: an expression summed over the given blocks, or a combine.
type Objective struct {
	Name        schema.LevelName
	Description string
	Sense       schema.Sense
	// Combine holds the members as written, by name; it is empty for minimize and maximize.
	Combine []Term
	Range   hcl.Range
}
