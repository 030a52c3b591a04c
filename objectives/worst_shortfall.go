package objectives

import (
	"github.com/otsp/otsp/constraints"
	"github.com/otsp/otsp/milp"
	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/schema"
)

// worstShortfall is a whole percentage that no subspecialty's missing share of its minimum exceeds.
func worstShortfall(m *constraints.Model) milp.Expr {
	const name = string(schema.WorstShortfall)
	worst := m.AddColumn(constraints.Label{Name: name}, 100)
	for s, output := range m.Input.Strategy {
		if len(m.Missing(s)) == 0 {
			continue
		}
		row := milp.Expr{Terms: []milp.Term{{Col: worst, Coef: -float64(output.MinBlocks)}}}
		row.Add(100, milp.Expr{Terms: m.Missing(s)})
		subject := schedule.Subject{Subspecialty: m.Input.Hospital.Subspecialties[s].Name}
		m.AtMost(constraints.Label{Name: name, Subject: subject}, row.Terms, 0)
	}
	return milp.Expr{Terms: []milp.Term{{Col: worst, Coef: 1}}}
}
