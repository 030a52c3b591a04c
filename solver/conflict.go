package solver

import (
	"context"
	"slices"

	"github.com/otsp/otsp/milp"
)

// Conflict reduces the members of an infeasible model to a set that is still infeasible, and feasible
// without any one of them. Members are numbered from 0 across the groups, whose sizes are given; whole
// groups are left out first. The leading groups are the demands, without which the model is small. build
// returns the model with only the kept members.
//
// When ctx ends the set is infeasible all the same, but not reduced.
func (e *Engine) Conflict(ctx context.Context, groups []int, demands int, build func(kept []bool) *milp.Model) (kept []bool, reduced bool, err error) {
	f := &filter{ctx: ctx, engine: e, build: build, reduced: true}
	var wholes [][]int
	for _, size := range groups {
		members := make([]int, size)
		for i := range members {
			members[i] = len(f.kept) + i
		}
		wholes, f.kept = append(wholes, members), append(f.kept, slices.Repeat([]bool{true}, size)...)
	}
	// Reducing the demands in full first would leave so few that every other limit is needed to defeat them.
	few := f.halve(wholes[:demands])
	f.drop(wholes[demands:], false)
	f.drop(few, false)
	for _, members := range wholes {
		if len(members) > 1 && f.kept[members[0]] {
			f.drop(slices.Collect(slices.Chunk(members, 1)), true)
		}
	}
	return f.kept, f.reduced && f.err == nil, f.err
}

// filter is a deletion filter that works by halves, so that it is quick where most members play no part.
type filter struct {
	ctx     context.Context
	engine  *Engine
	build   func(kept []bool) *milp.Model
	kept    []bool
	reduced bool
	err     error
}

// halve leaves out one half of the sets for as long as the other is infeasible, and returns the rest.
func (f *filter) halve(sets [][]int) [][]int {
	for half := len(sets) / 2; half > 0; half = len(sets) / 2 {
		switch {
		case f.tryWithout(sets[half:]):
			sets = sets[:half]
		case f.tryWithout(sets[:half]):
			sets = sets[half:]
		default:
			return sets
		}
	}
	return sets
}

// drop leaves out as many of the sets as keep the model infeasible, and reports whether that was all of
// them. If needed, it is known that they cannot all go.
func (f *filter) drop(sets [][]int, needed bool) bool {
	if len(sets) == 0 || !needed && f.tryWithout(sets) {
		return true
	}
	if half := len(sets) / 2; half > 0 {
		f.drop(sets[half:], f.drop(sets[:half], false))
	}
	return false
}

func (f *filter) tryWithout(sets [][]int) bool {
	if f.err != nil || f.ctx.Err() != nil {
		f.reduced = false
		return false
	}
	kept := slices.Clone(f.kept)
	for _, member := range slices.Concat(sets...) {
		kept[member] = false
	}
	solution, err := f.engine.Optimize(f.ctx, f.build(kept), nil, Options{})
	switch {
	case err != nil:
		f.err = err
	case solution.Infeasible:
		f.kept = kept
		return true
	case solution.Values == nil:
		f.reduced = false
	}
	return false
}
