// Package schedule holds a schedule and scores it straight from the hospital's description. It shares no
// code with the optimisation model, so a fault in one cannot hide in the other.
package schedule

import (
	"cmp"
	"slices"

	"github.com/otsp/otsp/config"
)

// Assignment gives one block to a subspecialty. Names are spelt as the hospital declares them.
type Assignment struct {
	Date         config.Date `json:"date"`
	Shift        string      `json:"shift"`
	Theatre      string      `json:"theatre"`
	Subspecialty string      `json:"subspecialty"`
}

// Schedule is a list of assignments. A planned one is in order of slot, then theatre.
type Schedule []Assignment

// sorted returns a copy in an order that does not depend on the order of a file's rows.
func (s Schedule) sorted() Schedule {
	return slices.SortedFunc(slices.Values(s), func(a, b Assignment) int {
		return cmp.Or(cmp.Compare(a.Date, b.Date), cmp.Compare(a.Shift, b.Shift),
			cmp.Compare(a.Theatre, b.Theatre), cmp.Compare(a.Subspecialty, b.Subspecialty))
	})
}

// Previous is an earlier schedule, against which the level changes counts.
type Previous struct {
	// Start and End are its cycle, or zero where its file does not say.
	Start, End config.Date
	Schedule   Schedule
}
