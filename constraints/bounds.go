package constraints

import (
	"math"
	"slices"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/milp"
	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/schema"
)

// bounds keeps each subspecialty between its minimum and maximum, both rounded to whole sessions. A soft
// minimum is still missed by the blocks as declared.
func bounds(m *Model) {
	for s, shape := range m.shapes {
		subject := m.subject(s)
		least, most := math.Inf(-1), math.Inf(1)
		if shape.maxBlocks != config.Unlimited {
			most = float64(shape.maxBlocks / shape.blocks)
		}
		terms := slices.Clone(m.sessions[s])
		if minimum := m.Input.Strategy[s].MinBlocks; minimum > 0 && m.keeps(Member{Limit: schema.Shortfall, Index: s}) {
			needed := (minimum-1)/shape.blocks + 1
			least = float64(needed)
			if m.scope.Soft(schema.Shortfall) {
				m.missing[s] = m.overflow(Label{"missing", subject}, needed, minimum-(needed-1)*shape.blocks, shape.blocks)
				m.charge(schema.Shortfall, m.missing[s]...)
				for _, term := range m.missing[s] {
					terms = append(terms, milp.Term{Col: term.Col, Coef: 1})
				}
			}
		}
		switch {
		case least > most:
			m.AddRow(Label{"min_blocks", subject}, terms, least, math.Inf(1))
			m.AtMost(Label{string(schedule.MaxBlocks), subject}, m.sessions[s], most)
		case least > 0 || m.Most(terms) > most:
			m.AddRow(Label{"blocks", subject}, terms, least, most)
		}
	}
}
