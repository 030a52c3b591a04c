package report

import (
	"io"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/compiler"
	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/schema"
)

// PlanDocument is the JSON of plan and check. No list is ever null, and all that describe a schedule are
// empty where there is none.
type PlanDocument struct {
	Envelope
	Status   compiler.Status `json:"status"`
	Hospital string          `json:"hospital"`
	// Start and End are nil where the hospital could not be read.
	Start          *config.Date          `json:"start"`
	End            *config.Date          `json:"end"`
	Levels         []PlanLevel           `json:"levels"`
	Assignments    []schedule.Assignment `json:"assignments"`
	Subspecialties []PlanSubspecialty    `json:"subspecialties"`
	Violations     []PlanViolation       `json:"violations"`
	Reasons        []PlanReason          `json:"reasons"`
	Conflict       []PlanConflictMember  `json:"conflict"`
	// ConflictReduced says that the conflict is proved to need every one of its members.
	ConflictReduced bool         `json:"conflict_reduced"`
	Remedies        []PlanRemedy `json:"remedies"`
	// RemediesLeast says that no smaller total change is enough.
	RemediesLeast bool `json:"remedies_least"`
}

// PlanLevel is one level of the hierarchy.
type PlanLevel struct {
	Name  schema.LevelName `json:"name"`
	Sense schema.Sense     `json:"sense"`
	Value float64          `json:"value"`
	// Bound is nil where none is known.
	Bound       *float64 `json:"bound"`
	Proved      bool     `json:"proved"`
	Description string   `json:"description"`
}

// PlanSubspecialty is a subspecialty's blocks against its bounds.
type PlanSubspecialty struct {
	Name      string `json:"name"`
	Title     string `json:"title"`
	Blocks    int    `json:"blocks"`
	MinBlocks int    `json:"min_blocks"`
	// MaxBlocks is nil where there is no limit.
	MaxBlocks *int `json:"max_blocks"`
}

// PlanReason is a statement about one limit. The parts of its subject are also given one by one, so that
// no program has to take the subject apart.
type PlanReason struct {
	Limit        schedule.Limit `json:"limit"`
	Subject      string         `json:"subject"`
	Subspecialty string         `json:"subspecialty,omitempty"`
	Theatre      string         `json:"theatre,omitempty"`
	Date         config.Date    `json:"date,omitempty"`
	Shift        string         `json:"shift,omitempty"`
	Message      string         `json:"message"`
}

// PlanConflictMember is a statement about a limit, with the declaration that sets it.
type PlanConflictMember struct {
	PlanReason
	Range *Range `json:"range"`
}

// PlanRemedy is a limit to move, and how far.
type PlanRemedy struct {
	PlanConflictMember
	Amount float64 `json:"amount"`
}

// PlanViolation is a limit broken, and by how much.
type PlanViolation struct {
	PlanConflictMember
	Amount float64 `json:"amount"`
	Hard   bool    `json:"hard"`
}

// EmptyPlanDocument is the document of a command that has no result.
func EmptyPlanDocument(status compiler.Status, diags hcl.Diagnostics) PlanDocument {
	return PlanDocument{
		Envelope: NewEnvelope(diags), Status: status,
		Levels: []PlanLevel{}, Assignments: []schedule.Assignment{}, Subspecialties: []PlanSubspecialty{},
		Violations: []PlanViolation{}, Reasons: []PlanReason{}, Conflict: []PlanConflictMember{}, Remedies: []PlanRemedy{},
	}
}

// NewPlanDocument describes a result of any status.
func NewPlanDocument(r *compiler.Result, diags hcl.Diagnostics) PlanDocument {
	h := r.Input.Hospital
	d := EmptyPlanDocument(r.Status, diags)
	d.Hospital, d.Start, d.End = h.Name, new(h.Calendar.Start), new(h.Calendar.End)
	d.ConflictReduced, d.RemediesLeast = r.Reduced, r.LeastRemedies
	for _, f := range r.Conflict {
		d.Conflict = append(d.Conflict, planDeclared(f.Limit, f.Subject, f.Message, f.Range))
	}
	for _, f := range r.Remedies {
		d.Remedies = append(d.Remedies, PlanRemedy{planDeclared(f.Limit, f.Subject, f.Message, f.Range), planRound(f.Amount)})
	}
	if !r.HasSchedule() {
		return d
	}
	d.Assignments = append(d.Assignments, r.Schedule...)
	for _, l := range r.Levels {
		level := PlanLevel{Name: l.Name, Sense: l.Sense, Value: planRound(l.Value), Proved: l.Proved, Description: l.Description}
		if planBounded(l) {
			level.Bound = new(planRound(l.Bound))
		}
		d.Levels = append(d.Levels, level)
	}
	for i := range h.Subspecialties {
		s, bounds := &h.Subspecialties[i], &r.Input.Strategy[i]
		shown := PlanSubspecialty{Name: s.Name, Title: s.Title, Blocks: r.Score.Blocks[i], MinBlocks: bounds.MinBlocks}
		if bounds.MaxBlocks != config.Unlimited {
			shown.MaxBlocks = new(bounds.MaxBlocks)
		}
		d.Subspecialties = append(d.Subspecialties, shown)
	}
	for _, v := range r.Score.Violations {
		d.Violations = append(d.Violations, PlanViolation{planDeclared(v.Limit, v.Subject, v.Message, v.Range), planRound(v.Amount), v.Hard})
	}
	for _, reason := range r.Reasons {
		d.Reasons = append(d.Reasons, planDeclared(reason.Limit, reason.Subject, reason.Message, hcl.Range{}).PlanReason)
	}
	return d
}

func planDeclared(limit schedule.Limit, s schedule.Subject, message string, at hcl.Range) PlanConflictMember {
	return PlanConflictMember{
		PlanReason{
			Limit: limit, Subject: s.String(), Subspecialty: s.Subspecialty, Theatre: s.Theatre, Date: s.Date, Shift: s.Shift,
			Message: message,
		},
		NewRange(at),
	}
}

// PlanJSON writes the document of a plan, with or without a schedule.
func PlanJSON(w io.Writer, p *Plan) error {
	return WriteJSON(w, NewPlanDocument(p.Result, p.Diagnostics))
}
