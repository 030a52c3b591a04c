package schedule

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/words"
	"github.com/otsp/otsp/schema"
)

// Score is what a schedule achieves and what it breaks.
type Score struct {
	// Levels is parallel to the hierarchy's levels.
	Levels []float64
	// Blocks counts the blocks of each subspecialty.
	Blocks []int
	// Violations has the hard ones first. Their order does not depend on that of the assignments.
	Violations []Violation
}

// Valid reports whether the schedule keeps every hard limit.
func (s *Score) Valid() bool {
	return !slices.ContainsFunc(s.Violations, func(v Violation) bool { return v.Hard })
}

// Score scores any schedule, however it was made. An assignment to a closed, incompatible or shared block
// is a violation and still counts. One that names no block of the cycle, or repeats another, is a violation
// and counts for nothing else.
func (in *Input) Score(schedule Schedule) Score {
	s := &scorer{Input: in, blocks: make([]int, len(in.Hospital.Subspecialties)), values: map[schema.LevelName]float64{}}
	s.place(schedule)
	s.checkTheatres()
	s.checkWholeDays()
	s.checkBounds()
	s.checkSlots()
	for i := range in.Evaluated.Rules {
		s.checkRule(&in.Evaluated.Rules[i])
	}

	score := Score{Blocks: s.blocks, Violations: append(s.hard, s.soft...)}
	for _, level := range in.Hospital.Hierarchy.Levels {
		var total sum
		for _, term := range level.Terms {
			// The conversion keeps a processor from fusing the product into the sum.
			total.add(float64(term.Weight * s.value(term.Name)))
		}
		score.Levels = append(score.Levels, total.value())
	}
	return score
}

// booking is an assignment by index.
type booking struct {
	slot                  config.Slot
	theatre, subspecialty int
}

func (a booking) compare(b booking) int {
	return cmp.Or(cmp.Compare(a.slot, b.slot), cmp.Compare(a.theatre, b.theatre), cmp.Compare(a.subspecialty, b.subspecialty))
}

// scorer holds the work of one call of Score.
type scorer struct {
	*Input
	// bookings are sorted and all different.
	bookings []booking
	blocks   []int
	// values holds the amount by which each limit is broken.
	values     map[schema.LevelName]float64
	hard, soft []Violation
}

// always records a violation of a limit that no order can soften.
func (s *scorer) always(v Violation) {
	v.Hard = true
	s.hard = append(s.hard, v)
}

// ranked records a violation of a limit that is soft where the order names it.
func (s *scorer) ranked(v Violation) {
	s.values[v.Limit] += v.Amount
	if s.Hospital.Hierarchy.Soft(v.Limit) {
		s.soft = append(s.soft, v)
	} else {
		s.always(v)
	}
}

func (s *scorer) holds(b booking) bool {
	_, found := slices.BinarySearchFunc(s.bookings, b, booking.compare)
	return found
}

func (s *scorer) subject(b booking) Subject {
	date, shift := s.Hospital.Calendar.When(b.slot)
	return Subject{
		Subspecialty: s.Hospital.Subspecialties[b.subspecialty].Name, Theatre: s.Hospital.Theatres[b.theatre].Name,
		Date: date, Shift: shift,
	}
}

// place turns assignments into bookings.
func (s *scorer) place(schedule Schedule) {
	index := namesOf(s.Hospital)
	s.bookings = make([]booking, 0, len(schedule))
	var strays Schedule
	for _, a := range schedule {
		day, hasDay := index.days[a.Date]
		shift, hasShift := index.shifts[a.Shift]
		theatre, hasTheatre := index.theatres[a.Theatre]
		subspecialty, hasSubspecialty := index.subspecialties[a.Subspecialty]
		if hasDay && hasShift && hasTheatre && hasSubspecialty {
			s.bookings = append(s.bookings, booking{s.Hospital.Calendar.Slot(day, shift), theatre, subspecialty})
		} else {
			strays = append(strays, a)
		}
	}
	for _, a := range strays.sorted() {
		s.always(s.stray(a, index))
	}
	slices.SortFunc(s.bookings, booking.compare)
	s.checkDoubleBookings()
	s.bookings = slices.Compact(s.bookings)
	for _, b := range s.bookings {
		s.blocks[b.subspecialty]++
	}
}

// stray says why an assignment has no place in the cycle.
func (s *scorer) stray(a Assignment, index names) Violation {
	c := &s.Hospital.Calendar
	v := Violation{
		Limit: UnknownName, Amount: 1,
		Subject: Subject{Subspecialty: a.Subspecialty, Theatre: a.Theatre, Date: a.Date, Shift: a.Shift},
	}
	var unknown []string
	note := func(kind, name string, known map[string]int) {
		if _, found := known[name]; !found {
			unknown = append(unknown, fmt.Sprintf("no %s %q", kind, name))
		}
	}
	note("subspecialty", a.Subspecialty, index.subspecialties)
	note("theatre", a.Theatre, index.theatres)
	note("shift", a.Shift, index.shifts)

	var why string
	switch {
	case len(unknown) > 0:
		why = "the hospital has " + words.Listed(unknown)
	case a.Date < c.Start || a.Date > c.End:
		v.Limit, v.Range = Closed, c.Range
		why = fmt.Sprintf("%s is outside the cycle, which runs from %s to %s", a.Date, c.Start, c.End)
	default:
		v.Limit, v.Range = Closed, c.Range
		why = fmt.Sprintf("the hospital does not operate on %ss", a.Date.Weekday())
	}
	v.Message = fmt.Sprintf("%s has %s on %s, %s, but %s.", a.Subspecialty, words.Theatres(a.Theatre), a.Date.Spoken(), a.Shift, why)
	return v
}

// runs yields the stretches of sorted bookings that belong together.
func runs(bookings []booking, together func(a, b booking) bool) func(func([]booking) bool) {
	return func(yield func([]booking) bool) {
		for start, end := 0, 0; start < len(bookings); start = end {
			for end < len(bookings) && together(bookings[start], bookings[end]) {
				end++
			}
			if !yield(bookings[start:end]) {
				return
			}
		}
	}
}

func sameSlot(a, b booking) bool  { return a.slot == b.slot }
func sameBlock(a, b booking) bool { return a.slot == b.slot && a.theatre == b.theatre }
