package constraints

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/milp"
	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/schema"
)

// Choice gives one theatre to one subspecialty for a single shift or a whole day. A column for the whole
// day bounds the LP much more tightly than rows that tie two single shifts together.
type Choice struct {
	Theatre, Subspecialty int32
	// first is the first slot, and bit i of later says that the choice also takes slot first+i.
	first config.Slot
	later uint8
}

// Slots yields the slots that the choice takes.
func (c Choice) Slots() iter.Seq[config.Slot] {
	return func(yield func(config.Slot) bool) {
		for rest := c.later; rest != 0; rest &= rest - 1 {
			if !yield(c.first + config.Slot(bits.TrailingZeros8(rest))) {
				return
			}
		}
	}
}

// Blocks counts the blocks that the choice takes.
func (c Choice) Blocks() int { return bits.OnesCount8(c.later) }

// shape is what is always hard about a subspecialty, as far as the scope keeps it.
type shape struct {
	wholeDay, anywhere bool
	atOnce, maxBlocks  int
	// blocks is the size of a session.
	blocks int
}

func (m *Model) shapeOf(subspecialty int) shape {
	h := m.Input.Hospital
	s := &h.Subspecialties[subspecialty]
	keeps := func(limit schedule.Limit) bool { return m.keeps(Member{Limit: limit, Index: subspecialty}) }
	result := shape{wholeDay: s.WholeDay && keeps(schedule.WholeDay), anywhere: !keeps(schedule.Compatibility), atOnce: 1, maxBlocks: config.Unlimited}
	if keeps(schedule.TheatresAtOnce) {
		result.atOnce = s.TheatresAtOnce
	}
	if keeps(schedule.MaxBlocks) {
		result.maxBlocks = m.Input.Strategy[subspecialty].MaxBlocks
	}
	if result.blocks = result.atOnce; result.wholeDay {
		result.blocks *= len(h.Calendar.WholeDay)
	}
	return result
}

func (m *Model) addChoices() {
	h := m.Input.Hospital
	count := len(h.Subspecialties)
	m.shapes, m.inSlot = make([]shape, count), make([][][]milp.Col, count)
	m.sessions, m.missing = make([][]milp.Term, count), make([][]milp.Term, count)
	for s := range count {
		shape := m.shapeOf(s)
		m.shapes[s], m.inSlot[s] = shape, make([][]milp.Col, h.Calendar.Slots())
		if shape.maxBlocks < shape.blocks || m.scope.Keeps != nil && !m.askedFor(s) {
			continue
		}
		var usable []int
		for t, compatible := range h.Subspecialties[s].Compatibility.Theatres {
			if compatible || shape.anywhere {
				usable = append(usable, t)
			}
		}
		for _, pattern := range m.patterns(s) {
			for _, t := range usable {
				pattern.Theatre = int32(t)
				m.addChoice(pattern)
			}
		}
	}
	m.Columns = slices.Repeat([]milp.Column{{Upper: 1, Integer: true}}, len(m.Choices))
}

// patterns lists the times that a subspecialty could be given, as choices with no theatre yet.
func (m *Model) patterns(subspecialty int) []Choice {
	calendar, shape := &m.Input.Hospital.Calendar, m.shapes[subspecialty]
	var patterns []Choice
	add := func(day int, shifts ...int) {
		pattern := Choice{Subspecialty: int32(subspecialty), first: calendar.Slot(day, shifts[0])}
		for _, shift := range shifts {
			if m.lacksTeams(subspecialty, calendar.Slot(day, shift)) {
				return
			}
			pattern.later |= 1 << (shift - shifts[0])
		}
		patterns = append(patterns, pattern)
	}
	for day := range calendar.Days {
		if shape.wholeDay || m.scope.WholeDays && len(calendar.WholeDay) > 1 {
			add(day, calendar.WholeDay...)
		}
		for shift := range calendar.Shifts {
			if !shape.wholeDay {
				add(day, shift)
			}
		}
	}
	return patterns
}

func (m *Model) addChoice(choice Choice) {
	for slot := range choice.Slots() {
		if !m.Input.Hospital.Theatres[choice.Theatre].Open[slot] {
			return
		}
	}
	col, s := milp.Col(len(m.Choices)), choice.Subspecialty
	m.Choices = append(m.Choices, choice)
	for slot := range choice.Slots() {
		m.inSlot[s][slot] = append(m.inSlot[s][slot], col)
	}
	sessions := choice.Blocks()
	if m.shapes[s].wholeDay {
		sessions = 1
	}
	m.sessions[s] = append(m.sessions[s], milp.Term{Col: col, Coef: float64(sessions)})
}

// askedFor reports whether giving a subspecialty blocks could help to meet a kept member.
func (m *Model) askedFor(subspecialty int) bool {
	if m.Input.Strategy[subspecialty].MinBlocks > 0 && m.keeps(Member{Limit: schema.Shortfall, Index: subspecialty}) {
		return true
	}
	for i := range m.Input.Evaluated.Rules {
		if m.helpsRule(&m.Input.Evaluated.Rules[i], subspecialty) {
			return true
		}
	}
	return false
}

// Schedule returns the assignments that a solution makes in full, in order of slot and theatre.
func (m *Model) Schedule(values []float64) schedule.Schedule {
	var blocks []Choice
	for col, choice := range m.Choices {
		if values[col] > 1-1e-6 {
			for slot := range choice.Slots() {
				blocks = append(blocks, Choice{Theatre: choice.Theatre, Subspecialty: choice.Subspecialty, first: slot})
			}
		}
	}
	slices.SortFunc(blocks, func(a, b Choice) int { return cmp.Or(cmp.Compare(a.first, b.first), cmp.Compare(a.Theatre, b.Theatre)) })
	h := m.Input.Hospital
	assignments := make(schedule.Schedule, len(blocks))
	for i, block := range blocks {
		date, shift := h.Calendar.When(block.first)
		assignments[i] = schedule.Assignment{Date: date, Shift: shift, Theatre: h.Theatres[block.Theatre].Name, Subspecialty: h.Subspecialties[block.Subspecialty].Name}
	}
	return assignments
}
