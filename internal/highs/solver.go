package highs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/tetratelabs/wazero/api"
)

// Rows is a list of constraints in compressed form: row i has the entries from Start[i] up to the next start.
type Rows struct {
	Lower, Upper []float64
	Start, Index []int32
	Value        []float64
}

// Problem is a model to minimise. A bound that is not set is infinite.
type Problem struct {
	Cost, Lower, Upper []float64
	// Integer is nil for an LP.
	Integer []bool
	Rows    Rows
}

// Status is how a run ended.
type Status int

// The ways in which a run can end without an error.
const (
	// Stopped means that time, work or a limit among the options ran out, or that HiGHS could not decide.
	Stopped Status = iota
	Optimal
	Infeasible
)

// ErrAbandoned reports a run that went on after it was told to stop. Its instance is lost.
var ErrAbandoned = errors.New("the solver did not stop when told to")

// grace is how long HiGHS gets to hand over its best solution.
const grace = time.Second

// Constants of the HiGHS C API.
const (
	statusError                = -1
	rowwise                    = 2
	minimize                   = 1
	modelEmpty                 = 6
	modelOptimal               = 7
	modelInfeasible            = 8
	modelUnboundedOrInfeasible = 9
	solutionFeasible           = 2
)

// Solver is one model inside an Instance, with its options and its basis.
type Solver struct {
	in         *Instance
	handle     uint64
	cols, rows int
}

// NewSolver loads a problem, whose objective must be bounded below. Gaps are 0, so optimal means optimal.
func (in *Instance) NewSolver(p *Problem) *Solver {
	s := &Solver{in: in, handle: in.call(fnCreate), cols: len(p.Cost), rows: len(p.Rows.Lower)}
	s.SetBool("output_flag", false)
	s.SetFloat("time_limit", runLimit.Seconds())
	s.SetFloat("mip_rel_gap", 0)
	args := []uint64{
		uint64(s.cols), uint64(s.rows), uint64(len(p.Rows.Index)), rowwise, minimize, api.EncodeF64(0),
		in.floats(p.Cost), in.floats(p.Lower), in.floats(p.Upper), in.floats(p.Rows.Lower), in.floats(p.Rows.Upper),
		in.ints(p.Rows.Start), in.ints(p.Rows.Index), in.floats(p.Rows.Value),
	}
	if p.Integer == nil {
		s.do("the model", fnPassLp, args...)
		return s
	}
	kinds := make([]int32, s.cols)
	for j, integer := range p.Integer {
		if integer {
			kinds[j] = 1
		}
	}
	s.do("the model", fnPassMip, append(args, in.ints(kinds))...)
	return s
}

// Close frees the model.
func (s *Solver) Close() { s.in.call(fnDestroy, s.handle) }

// check calls a function of the C API on this model; what names its argument if HiGHS refuses it.
func (s *Solver) check(what string, f function, args ...uint64) {
	if api.DecodeI32(s.in.call(f, append([]uint64{s.handle}, args...)...)) == statusError {
		s.in.err = fmt.Errorf("the solver refused %s", what)
	}
}

// do is check for a call that leaves nothing to read.
func (s *Solver) do(what string, f function, args ...uint64) {
	s.check(what, f, args...)
	s.in.release()
}

// SetBool sets a HiGHS option.
func (s *Solver) SetBool(option string, value bool) {
	var flag uint64
	if value {
		flag = 1
	}
	s.do(option, fnSetBoolOptionValue, s.in.text(option), flag)
}

// SetInt sets a HiGHS option.
func (s *Solver) SetInt(option string, value int) {
	s.do(option, fnSetIntOptionValue, s.in.text(option), api.EncodeI32(int32(value)))
}

// SetFloat sets a HiGHS option.
func (s *Solver) SetFloat(option string, value float64) {
	s.do(option, fnSetDoubleOptionValue, s.in.text(option), api.EncodeF64(value))
}

// SetString sets a HiGHS option.
func (s *Solver) SetString(option, value string) {
	s.do(option, fnSetStringOptionValue, s.in.text(option), s.in.text(value))
}

// SetCost replaces the objective.
func (s *Solver) SetCost(cost []float64) {
	s.do("the costs", fnChangeColsCostByRange, 0, api.EncodeI32(int32(s.cols-1)), s.in.floats(cost))
}

// SetBounds changes the bounds of some columns.
func (s *Solver) SetBounds(cols []int32, lower, upper []float64) {
	s.do("the bounds", fnChangeColsBoundsBySet, uint64(len(cols)), s.in.ints(cols), s.in.floats(lower), s.in.floats(upper))
}

// SetRowBounds changes the bounds of some rows.
func (s *Solver) SetRowBounds(rows []int32, lower, upper []float64) {
	s.do("the row bounds", fnChangeRowsBoundsBySet, uint64(len(rows)), s.in.ints(rows), s.in.floats(lower), s.in.floats(upper))
}

// AddRows appends constraints, and keeps the basis.
func (s *Solver) AddRows(rows *Rows) {
	in := s.in
	s.do("the rows", fnAddRows, uint64(len(rows.Lower)), in.floats(rows.Lower), in.floats(rows.Upper),
		uint64(len(rows.Index)), in.ints(rows.Start), in.ints(rows.Index), in.floats(rows.Value))
	s.rows += len(rows.Lower)
}

// SetStart offers a feasible solution to the next MILP run.
func (s *Solver) SetStart(values []float64) {
	s.do("the starting solution", fnSetSolution, s.in.floats(values), 0, 0, 0)
}

// Place is where a column or a row stands in a basis.
type Place int32

// The places, as the C API numbers them.
const (
	AtLower Place = iota
	Basic
	AtUpper
)

// SetBasis gives the next LP run its start. HiGHS completes a basis that has too few basic variables.
func (s *Solver) SetBasis(cols, rows []Place) {
	pass := func(places []Place) uint64 {
		codes := make([]int32, len(places))
		for i, place := range places {
			codes[i] = int32(place)
		}
		return s.in.ints(codes)
	}
	s.do("the basis", fnSetBasis, pass(cols), pass(rows))
}

// Run solves the model until it is done, ctx ends or the budget is spent; a budget of 0 is unlimited. It
// returns the first failure of the instance.
func (s *Solver) Run(ctx context.Context, budget Work) (Status, error) {
	in := s.in
	in.call(fnZeroAllClocks, s.handle)
	if in.err != nil || ctx.Err() != nil {
		return Stopped, in.err
	}
	in.clock = clock{now: time.Second, stop: ctx.Done(), budget: budget}
	var values []uint64
	var err error
	run, done := in.lookup(fnRun), make(chan struct{})
	go func() {
		defer close(done)
		values, err = run.Call(in.ctx, s.handle)
	}()
	select {
	case <-done:
	case <-ctx.Done():
		// HiGHS has stretches in which it reads no clock.
		select {
		case <-done:
		case <-time.After(grace):
			in.err = ErrAbandoned
			return Stopped, in.err
		}
	}
	in.result(values, err)
	in.clock = clock{now: in.clock.now}
	switch api.DecodeI32(in.call(fnGetModelStatus, s.handle)) {
	case modelOptimal, modelEmpty:
		return Optimal, in.err
	case modelInfeasible, modelUnboundedOrInfeasible:
		return Infeasible, in.err
	}
	return Stopped, in.err
}

// Solution returns the values of the columns and the duals of the rows.
func (s *Solver) Solution() (values, duals []float64) {
	defer s.in.release()
	valuesAt, _ := s.in.reserve(8 * s.cols)
	dualsAt, _ := s.in.reserve(8 * s.rows)
	s.check("to give its solution", fnGetSolution, valuesAt, 0, 0, dualsAt)
	return s.in.readFloats(valuesAt, s.cols), s.in.readFloats(dualsAt, s.rows)
}

// HasSolution reports whether the last run left a feasible solution, optimal or not.
func (s *Solver) HasSolution() bool {
	defer s.in.release()
	at := s.in.ints([]int32{0})
	s.in.call(fnGetIntInfoValue, s.handle, s.in.text("primal_solution_status"), at)
	return s.in.readInts(at, 1)[0] == solutionFeasible
}

// DualBound returns the value below which the last MILP run showed no solution to lie.
func (s *Solver) DualBound() float64 {
	defer s.in.release()
	at := s.in.floats([]float64{math.Inf(-1)})
	s.in.call(fnGetDoubleInfoValue, s.handle, s.in.text("mip_dual_bound"), at)
	return s.in.readFloats(at, 1)[0]
}

// BasicVariables lists the basis of a solved LP by position: a column j as j, and a row i as -1-i.
func (s *Solver) BasicVariables() []int32 {
	defer s.in.release()
	at, _ := s.in.reserve(4 * s.rows)
	s.check("to give its basis", fnGetBasicVariables, at)
	return s.in.readInts(at, s.rows)
}

// BasisInverseRow returns the weights of the rows whose sum isolates the basic variable at a position.
func (s *Solver) BasisInverseRow(position int) []float64 {
	defer s.in.release()
	at, _ := s.in.reserve(8 * s.rows)
	s.check("to invert its basis", fnGetBasisInverseRow, uint64(position), at, 0, 0)
	return s.in.readFloats(at, s.rows)
}
