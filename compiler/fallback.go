package compiler

import (
	"slices"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/schema"
)

// fallBack puts a greedy schedule in the place of none, or of a worse one of which nothing is proved, so
// that a search that is cut short early still leaves something to work with. head is the whole part of the
// LP optimum, if the search got that far.
func (r *Result) fallBack(head schedule.Schedule) {
	if len(r.Levels) > 0 && r.Levels[0].Proved {
		return
	}
	for _, candidate := range []schedule.Schedule{greedy(r.Input, head), greedy(r.Input, nil), {}} {
		other := scored(r.Input, candidate)
		if !other.Score.Valid() || r.HasSchedule() && !other.beats(r) {
			continue
		}
		for i := range r.Levels {
			other.Levels[i].Bound = r.Levels[i].Bound
		}
		*r = *other
	}
}

func (r *Result) beats(other *Result) bool {
	for i, level := range r.Levels {
		if gain := sign(level.Sense) * (other.Levels[i].Value - level.Value); gain != 0 {
			return gain > 0
		}
	}
	return false
}

// greedy adds to a schedule. It fills the minimums and then the maximums, serving first those with the fewest theatres.
func greedy(in *schedule.Input, head schedule.Schedule) schedule.Schedule {
	b, h := newBoard(in, head), in.Hospital
	b.dropBrokenSessions()
	order := make([]int, len(h.Subspecialties))
	for s := range order {
		order[s] = s
	}
	slices.SortStableFunc(order, func(s, t int) int {
		return countTrue(h.Subspecialties[s].Compatibility.Theatres) - countTrue(h.Subspecialties[t].Compatibility.Theatres)
	})
	fill := func(wanted func(s int) bool, heeds func(schedule.Limit) bool) {
		for _, s := range order {
			for _, time := range b.times(s) {
				for wanted(s) && b.blocks[s]+h.SessionBlocks(s) <= in.Strategy[s].MaxBlocks {
					theatres, obstacle := b.fit(s, time, heeds)
					if obstacle != "" {
						break
					}
					b.book(s, time, theatres, 1)
				}
			}
		}
	}
	short := func(s int) bool { return b.blocks[s] < in.Strategy[s].MinBlocks }
	fill(short, b.used)
	fill(short, func(limit schedule.Limit) bool { return limit != schema.OutsidePreference })
	fill(short, func(limit schedule.Limit) bool {
		return limit != schema.OutsidePreference && limit != schema.TeamShortage || b.rank(limit) < 0
	})
	fill(short, b.notAfter(schema.Shortfall))
	fill(func(s int) bool { return h.Subspecialties[s].Priority }, b.used)
	fill(func(int) bool { return true }, b.used)
	return b.schedule()
}

// dropBrokenSessions takes back the blocks that make no whole session in their slot.
func (b *board) dropBrokenSessions() {
	for slot, holders := range b.holder {
		broken := func(s int) bool {
			return s != schedule.Nobody && b.teams[s][slot]%b.Hospital.Subspecialties[s].TheatresAtOnce != 0
		}
		for t, s := range holders {
			if broken(s) {
				b.count(t, config.Slot(slot), s, -1)
			}
		}
	}
}
