package config

import (
	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/schema"
)

// Source is a folder's parsed files. It can give a Hospital many times, also concurrently.
type Source struct {
	// Files holds, by the name used in ranges, every file read, with its text decoded to UTF-8.
	Files map[string]*hcl.File
	// Tests names the *.test.hcl among Files, sorted. They are parsed, and otherwise left alone.
	Tests []string
}

// Options are what the command line may override.
type Options struct {
	// Start replaces calendar.start unless it is zero.
	Start Date
	// Order replaces hierarchy.order unless it is nil.
	Order []schema.LevelName
	// Variables are applied in order, so the last value of a name wins.
	Variables []Variable
}

// Variable is a value given for a variable block: raw text from --var, or an expression from a file.
type Variable struct {
	Name string
	Text string
	// Expr is nil for raw text.
	Expr hcl.Expression
	// Range is the name in its file, if any.
	Range hcl.Range
}

// ReadDir parses the *.hcl files of a folder. The Source is never nil, so errors can be quoted.
func ReadDir(dir string) (*Source, hcl.Diagnostics) { return &Source{}, nil }

// Parse is ReadDir for files in memory, given as raw bytes by the name to use in ranges.
func Parse(files map[string][]byte) (*Source, hcl.Diagnostics) { return &Source{}, nil }

// ReadVariables reads a --var-file, and adds it to Files.
func (s *Source) ReadVariables(path string) ([]Variable, hcl.Diagnostics) { return nil, nil }

// Hospital decodes and checks the files. The Hospital is nil if there are errors.
func (s *Source) Hospital(options Options) (*Hospital, hcl.Diagnostics) { return nil, nil }
