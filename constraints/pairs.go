package constraints

import (
	"slices"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/milp"
	"github.com/otsp/otsp/schedule"
)

// pairs makes a subspecialty that needs several theatres at once take a multiple of that number in every
// slot. From here on it is counted by those multiples (the paper's w), not by its theatres.
func pairs(m *Model) {
	calendar := &m.Input.Hospital.Calendar
	for s, shape := range m.shapes {
		if shape.atOnce == 1 {
			continue
		}
		choices := m.sessions[s]
		m.sessions[s] = nil
		for index, cols := range m.inSlot[s] {
			slot := config.Slot(index)
			if len(cols) == 0 {
				continue
			}
			if day, shift := calendar.Split(slot); shape.wholeDay && shift != calendar.WholeDay[0] {
				m.inSlot[s][slot] = m.inSlot[s][calendar.Slot(day, calendar.WholeDay[0])]
				continue
			}
			subject := m.slotSubject(s, slot)
			sessions := m.AddColumn(Label{"sessions", subject}, float64(m.theatresAmong(cols)/shape.atOnce))
			terms := append(weighted(nil, cols, 1), milp.Term{Col: sessions, Coef: -float64(shape.atOnce)})
			m.AddRow(Label{string(schedule.TheatresAtOnce), subject}, terms, 0, 0)
			// Without these, the LP would run half a session in the one theatre that suits it best.
			for _, own := range m.byTheatre(cols) {
				subject.Theatre = m.Input.Hospital.Theatres[m.Choices[own[0]].Theatre].Name
				m.AtMost(Label{"one_of_a_session", subject}, append(weighted(nil, own, 1), milp.Term{Col: sessions, Coef: -1}), 0)
			}
			m.inSlot[s][slot] = []milp.Col{sessions}
			m.sessions[s] = append(m.sessions[s], milp.Term{Col: sessions, Coef: 1})
		}
		m.pairedDays(s, choices)
	}
}

func (m *Model) byTheatre(cols []milp.Col) [][]milp.Col {
	theatre := func(col milp.Col) int { return int(m.Choices[col].Theatre) }
	sorted := slices.Clone(cols)
	slices.SortStableFunc(sorted, func(a, b milp.Col) int { return theatre(a) - theatre(b) })
	return runs(sorted, theatre)
}

// theatresAmong counts the different theatres of one subspecialty's choices in one slot. Each has a single
// shift among them, unless all are whole days.
func (m *Model) theatresAmong(cols []milp.Col) int {
	singles := 0
	for _, col := range cols {
		if m.Choices[col].Blocks() == 1 {
			singles++
		}
	}
	if singles == 0 {
		return len(cols)
	}
	return singles
}

// mostSessions returns how many sessions a subspecialty could hold in a slot if it had the theatres to itself.
func (m *Model) mostSessions(subspecialty int, slot config.Slot) int {
	cols := m.inSlot[subspecialty][slot]
	if len(cols) > 0 && m.shapes[subspecialty].atOnce > 1 {
		return int(m.Columns[cols[0]].Upper)
	}
	return m.theatresAmong(cols)
}

// pairedDays ties the whole days of a paired subspecialty to its sessions: each day's come in sets that take
// a session in every whole-day shift, so an odd session is never one of them.
func (m *Model) pairedDays(s int, choices []milp.Term) {
	calendar, shape := &m.Input.Hospital.Calendar, m.shapes[s]
	choices = slices.DeleteFunc(choices, func(term milp.Term) bool { return term.Coef == 1 })
	var sets []milp.Term
	for _, day := range runs(choices, func(term milp.Term) int { return int(m.Choices[term.Col].first) }) {
		first := m.Choices[day[0].Col]
		subject := m.slotSubject(s, first.first)
		label := Label{"whole_day_sessions", subject}
		set := m.AddColumn(label, float64(m.mostSessions(s, first.first)))
		terms := []milp.Term{{Col: set, Coef: -float64(shape.atOnce)}}
		for _, term := range day {
			terms = append(terms, milp.Term{Col: term.Col, Coef: 1})
		}
		m.AtMost(label, terms, 0)
		for slot := range first.Slots() {
			m.AtMost(label, append(weighted(nil, m.inSlot[s][slot], -1), milp.Term{Col: set, Coef: 1}), 0)
		}
		sets = append(sets, milp.Term{Col: set, Coef: 1})
	}
	if len(sets) == 0 {
		return
	}
	label, length := Label{"whole_day_sessions", m.subject(s)}, len(calendar.WholeDay)
	total := m.AddColumn(label, min(m.Most(sets), float64(shape.maxBlocks/shape.atOnce/length)))
	m.AddRow(label, append(sets, milp.Term{Col: total, Coef: -1}), 0, 0)
	singles := m.AddColumn(label, min(m.Most(m.sessions[s]), float64(shape.maxBlocks/shape.atOnce)))
	split := []milp.Term{{Col: singles, Coef: 1}, {Col: total, Coef: float64(length)}}
	var row milp.Expr
	row.Add(1, milp.Expr{Terms: m.sessions[s]})
	row.Add(-1, milp.Expr{Terms: split})
	m.AddRow(label, row.Terms, 0, 0)
	m.sessions[s] = split
}
