package compiler

import "math"

// addPlainBounds gives a bound to each level that a search cut short left without one. A level that reaches
// its bound after proved levels is proved too.
func (c *compiled) addPlainBounds(r *Result) {
	proved := true
	for i := range r.Levels {
		level := &r.Levels[i]
		if math.IsNaN(level.Bound) {
			level.Bound = c.plainBound(i)
			if sign(level.Sense)*(level.Value-level.Bound) <= 0 {
				level.Bound, level.Proved = level.Value, proved
			}
		}
		proved = proved && level.Proved
	}
	if proved && r.HasSchedule() {
		r.Status = Optimal
	}
}

// plainBound is a level's value if every block went to whoever serves the level best, and nothing else bound.
func (c *compiled) plainBound(level int) float64 {
	h, sense := c.model.Input.Hospital, sign(c.levels[level].Sense)
	bound, byBlock := sense*c.values[level].Constant, make([]float64, h.Calendar.Slots()*len(h.Theatres))
	for col, coef := range c.coefficients(level) {
		cost := sense * coef
		if col >= len(c.model.Choices) {
			bound += min(cost*c.model.Columns[col].Lower, cost*c.model.Columns[col].Upper)
			continue
		}
		choice := c.model.Choices[col]
		for slot := range choice.Slots() {
			block := &byBlock[int(slot)*len(h.Theatres)+int(choice.Theatre)]
			*block = min(*block, cost/float64(choice.Blocks()))
		}
	}
	for _, cost := range byBlock {
		bound += cost
	}
	// Adding 0 turns -0 into 0.
	return sense*bound + 0
}
