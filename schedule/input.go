package schedule

import (
	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/schema"
	"github.com/otsp/otsp/strategy"
)

// Holders of a block that are not a subspecialty's index.
const (
	// Nobody marks an empty block.
	Nobody = -1
	// Retired marks a block whose previous holder the hospital no longer declares.
	Retired = -2
)

// Input is everything that a schedule is planned from and scored against.
type Input struct {
	Hospital *config.Hospital
	// Strategy is parallel to the hospital's subspecialties.
	Strategy  []strategy.Output
	Evaluated *config.Evaluated
	// Previous is the earlier schedule on its own dates, or nil.
	Previous *Previous
	// Before is the previous holder by theatre and slot, closed blocks included. It is nil without a
	// previous schedule.
	Before [][]int
	// Lost counts previous assignments that have no theatre or slot in this cycle and still count as changes.
	Lost int
}

// NewInput evaluates the hospital's rules and lays a previous schedule, which may be nil, over the cycle.
// The Input is nil if there are errors.
func NewInput(h *config.Hospital, outputs []strategy.Output, previous *Previous) (*Input, hcl.Diagnostics) {
	demand := make([]config.Demand, len(outputs))
	for i := range outputs {
		demand[i] = outputs[i].Demand
	}
	evaluated, diags := h.Evaluate(demand)
	in := &Input{Hospital: h, Strategy: outputs, Evaluated: evaluated, Previous: previous}
	switch {
	case previous != nil:
		diags = diags.Extend(in.overlay(previous))
	case h.Hierarchy.Uses(schema.Changes):
		diags = diags.Append(schema.MissingPrevious.Error(h.Hierarchy.Range, "No previous schedule",
			`The order uses "changes", which counts the differences from an earlier schedule. `+
				`Give that schedule with --previous FILE, or take "changes" out of the order.`))
	}
	if diags.HasErrors() {
		return nil, diags
	}
	return in, diags
}

// names finds what an assignment refers to.
type names struct {
	days                             map[config.Date]int
	shifts, theatres, subspecialties map[string]int
}

func namesOf(h *config.Hospital) names {
	return names{
		days:           indexBy(h.Calendar.Days, func(d *config.Day) config.Date { return d.Date }),
		shifts:         indexBy(h.Calendar.Shifts, func(s *config.Shift) string { return s.Name }),
		theatres:       indexBy(h.Theatres, func(t *config.Theatre) string { return t.Name }),
		subspecialties: indexBy(h.Subspecialties, func(s *config.Subspecialty) string { return s.Name }),
	}
}

func indexBy[T any, K comparable](list []T, key func(*T) K) map[K]int {
	index := make(map[K]int, len(list))
	for i := range list {
		index[key(&list[i])] = i
	}
	return index
}
