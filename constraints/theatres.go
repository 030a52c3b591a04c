package constraints

import (
	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/milp"
)

// theatres gives each block to at most one subspecialty.
func theatres(m *Model) {
	h := m.Input.Hospital
	blocks := make([][]milp.Term, h.Calendar.Slots()*len(h.Theatres))
	for col, choice := range m.Choices {
		for slot := range choice.Slots() {
			block := &blocks[int(slot)*len(h.Theatres)+int(choice.Theatre)]
			*block = append(*block, milp.Term{Col: milp.Col(col), Coef: 1})
		}
	}
	for block, terms := range blocks {
		if len(terms) > 1 {
			subject := m.slotSubject(nobody, config.Slot(block/len(h.Theatres)))
			subject.Theatre = h.Theatres[block%len(h.Theatres)].Name
			m.AtMost(Label{"one_holder", subject}, terms, 1)
		}
	}
}
