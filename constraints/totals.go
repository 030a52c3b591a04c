package constraints

import (
	"github.com/otsp/otsp/milp"
)

// totals counts a subspecialty's whole days in a column of their own. An odd number of blocks cannot all be
// whole days, and the solver only sees that in the total, since no single day is at fault.
func totals(m *Model) {
	for s, shape := range m.shapes {
		if shape.atOnce > 1 {
			continue
		}
		var singles, days []milp.Term
		for _, term := range m.sessions[s] {
			if term.Coef > 1 {
				days = append(days, milp.Term{Col: term.Col, Coef: 1})
			} else {
				singles = append(singles, term)
			}
		}
		if len(days) == 0 {
			continue
		}
		length := len(m.Input.Hospital.Calendar.WholeDay)
		label := Label{"whole_days", m.subject(s)}
		total := m.AddColumn(label, float64(min(len(days), shape.maxBlocks/length)))
		m.AddRow(label, append(days, milp.Term{Col: total, Coef: -1}), 0, 0)
		m.sessions[s] = append(singles, milp.Term{Col: total, Coef: float64(length)})
	}
}
