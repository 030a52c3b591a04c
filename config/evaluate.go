package config

import (
	"math"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/schema"
)

// Unlimited stands for a maximum number of blocks that is not set.
const Unlimited = math.MaxInt32

// Demand is what the strategic modules settle for one subspecialty, as far as expressions can read it.
type Demand struct {
	Queue                Optional
	MinBlocks, MaxBlocks int
}

// Evaluated holds the hospital's rules and objectives with every expression worked out.
// It is safe for concurrent use.
type Evaluated struct {
	// Rules is parallel to Hospital.Rules.
	Rules []EvaluatedRule
	// Objectives holds every minimize and maximize objective.
	Objectives map[schema.LevelName]*EvaluatedObjective
}

// EvaluatedRule is a rule as a table over open blocks and subspecialties.
type EvaluatedRule struct {
	*Rule
	// Distinct says that a group counts the different values in use, not weighted blocks.
	Distinct bool
	// Groups are in natural order of their keys.
	Groups []Group
}

// Group is one value of a rule's per, with its bounds. A bound that is not set is infinite.
type Group struct {
	// Label shows the key, such as "2027-03-01 morning" or "ent, week 2". It is empty without a per.
	Label string
	// Date, Shift, Theatre and Subspecialty are set where all the group's members share them.
	Date                         Date
	Shift, Theatre, Subspecialty string
	Min, Max                     float64
}

// Member is the part that one possible assignment plays in a rule.
type Member struct {
	// Group indexes EvaluatedRule.Groups.
	Group int
	// Weight may be fractional, zero or negative. It is 1 in a distinct rule.
	Weight float64
	// Value numbers the different values of distinct, from 0.
	Value int
}

// At looks up an open block and a subspecialty, compatible or not. It reports false where the rule's
// where is false or the block is closed.
func (r *EvaluatedRule) At(theatre int, slot Slot, subspecialty int) (Member, bool) {
	return Member{}, false
}

// EvaluatedObjective is a minimize or maximize expression as a table over open blocks and subspecialties.
type EvaluatedObjective struct {
	*Objective
}

// At returns what giving an open block to a subspecialty adds, and 0 for a closed block.
func (o *EvaluatedObjective) At(theatre int, slot Slot, subspecialty int) float64 { return 0 }

// Evaluate works out every rule and objective, given the demand by subspecialty. An expression is
// evaluated once for each combination of the objects that it reads.
func (h *Hospital) Evaluate(demand []Demand) (*Evaluated, hcl.Diagnostics) { return &Evaluated{}, nil }
