package schedule

import (
	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/config"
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
	// Before is the previous holder by theatre and slot, closed blocks included. It is nil without a
	// previous schedule.
	Before [][]int
	// Lost counts previous assignments that have no theatre or slot in this cycle and still count as changes.
	Lost int
}

// NewInput evaluates the hospital's rules and lays a previous schedule, which may be nil, over the cycle.
func NewInput(h *config.Hospital, outputs []strategy.Output, previous *Previous) (*Input, hcl.Diagnostics) {
	return nil, nil
}
