package constraints

import (
	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/milp"
	"github.com/otsp/otsp/schema"
)

// teams gives each theatre in use one of its subspecialty's teams.
func teams(m *Model) {
	soft := m.scope.Soft(schema.TeamShortage)
	for s, shape := range m.shapes {
		for index, cols := range m.inSlot[s] {
			slot := config.Slot(index)
			available := config.Available(m.Input.Hospital.Subspecialties[s].Teams, slot)
			staffed := available / shape.atOnce
			beyond := m.mostSessions(s, slot) - staffed
			member := Member{schema.TeamShortage, s, slot}
			if beyond <= 0 || !m.keeps(member) {
				continue
			}
			if soft && available == 0 {
				m.violations[schema.TeamShortage] = weighted(m.violations[schema.TeamShortage], cols, float64(shape.atOnce))
				continue
			}
			subject, terms := m.slotSubject(s, slot), weighted(nil, cols, 1)
			var extra []milp.Term
			if soft {
				extra = m.overflow(Label{"extra_teams", subject}, beyond, shape.atOnce-available%shape.atOnce, shape.atOnce)
			}
			m.extraTeams[member] = extra
			m.charge(schema.TeamShortage, extra...)
			for _, term := range extra {
				terms = append(terms, milp.Term{Col: term.Col, Coef: -1})
			}
			m.AtMost(Label{"teams", subject}, terms, float64(staffed))
		}
	}
}

// lacksTeams reports whether a hard limit leaves a subspecialty too few teams for one session in a slot.
func (m *Model) lacksTeams(subspecialty int, slot config.Slot) bool {
	available := config.Available(m.Input.Hospital.Subspecialties[subspecialty].Teams, slot)
	return available < m.shapes[subspecialty].atOnce && !m.scope.Soft(schema.TeamShortage) && m.keeps(Member{schema.TeamShortage, subspecialty, slot})
}
