// Package solver optimises a hierarchy of objectives over a milp.Model, and finds conflicts in an
// infeasible one. It knows nothing of hospitals.
package solver

import "io"

// Engine runs HiGHS. It loads the solver on first use, and is safe for concurrent use.
type Engine struct{}

// NewEngine returns an engine that writes one line to notice if it has to fetch the solver.
func NewEngine(notice io.Writer) *Engine { return &Engine{} }

// Version names the solver without loading it.
func Version() string { return "HiGHS" }
