package schedule

import "slices"

// Score is what a schedule achieves and what it breaks.
type Score struct {
	// Levels is parallel to the hierarchy's levels.
	Levels []float64
	// Blocks counts the blocks of each subspecialty.
	Blocks     []int
	Violations []Violation
}

// Valid reports whether the schedule keeps every hard limit.
func (s *Score) Valid() bool {
	return !slices.ContainsFunc(s.Violations, func(v Violation) bool { return v.Hard })
}

// Score scores any schedule, however it was made.
func (in *Input) Score(schedule Schedule) Score { return Score{} }
