package compiler

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/words"
	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/schema"
)

// reasoner says what binds a schedule. All that it says is counted in that schedule, and needs no solver.
type reasoner struct {
	*board
	optimal bool
}

func reasons(result *Result) []Reason {
	r := reasoner{newBoard(result.Input, result.Schedule), result.Status == Optimal}
	var all []Reason
	for _, v := range result.Score.Violations {
		reason, s := Reason{Limit: v.Limit, Subject: v.Subject}, r.subspecialties[v.Subject.Subspecialty]
		switch v.Limit {
		case schema.Shortfall:
			reason.Message = r.whyNoMore(s, r.notAfter(schema.Shortfall))
		case schema.TeamShortage:
			reason.Message = r.whyExtraTeam(s)
		case schema.AnaesthetistShortage:
			reason.Message = r.whyExtraAnaesthetist(slotOf(&r.Hospital.Calendar, v.Subject.Date, v.Subject.Shift))
		default:
			continue
		}
		all = append(all, reason)
	}
	for s, blocks := range r.blocks {
		if blocks == 0 && r.Strategy[s].MinBlocks == 0 {
			subject := schedule.Subject{Subspecialty: r.Hospital.Subspecialties[s].Name}
			all = append(all, Reason{Limit: schema.TotalBlocks, Subject: subject, Message: r.whyNoMore(s, r.used)})
		}
	}
	return all
}

// whyNoMore says what keeps a subspecialty from one more session.
func (r reasoner) whyNoMore(s int, heeds func(schedule.Limit) bool) string {
	bounds, size := &r.Strategy[s], r.Hospital.SessionBlocks(s)
	switch {
	case underThreshold(r.Input, s):
		return fmt.Sprintf("Its queue of %d is under its threshold of %d.", bounds.Queue.Value, bounds.Design.Threshold)
	case bounds.MaxBlocks == 0 && bounds.Design != nil && bounds.Queue.Set && !r.Hospital.Subspecialties[s].MaxBlocks.Set:
		return fmt.Sprintf("Its queue of %d does not fill a session.", bounds.Queue.Value)
	case bounds.MaxBlocks == 0:
		return "Its maximum is 0."
	case r.blocks[s]+size > bounds.MaxBlocks:
		return fmt.Sprintf("Another session of %d blocks would pass its maximum of %d.", size, bounds.MaxBlocks)
	}
	obstacles := r.obstacles(s, r.times(s), heeds)
	if obstacles == "" {
		return fmt.Sprintf("No %s has enough compatible theatres open for it.", r.timeNoun(s))
	}
	return "No further session fits: " + obstacles + "."
}

func (r reasoner) timeNoun(s int) string {
	if r.Hospital.Subspecialties[s].WholeDay {
		return "whole day"
	}
	return "slot"
}

// obstacles counts the times by what keeps one more session out of them, leaving aside the closed ones.
func (r reasoner) obstacles(s int, times [][]config.Slot, heeds func(schedule.Limit) bool) string {
	counts, rivals := map[schedule.Limit]int{}, map[int]int{}
	for _, time := range times {
		_, obstacle := r.fit(s, time, heeds)
		if counts[obstacle]++; obstacle != schedule.DoubleBooked {
			continue
		}
		for _, t := range r.usable(s, time) {
			for _, slot := range time {
				rivals[r.holder[slot][t]]++
			}
		}
	}
	delete(counts, schedule.Closed)
	delete(rivals, schedule.Nobody)
	var clauses []string
	atOnce := r.Hospital.Subspecialties[s].TheatresAtOnce
	for _, obstacle := range commonestFirst(counts) {
		var clause string
		switch obstacle {
		case schema.TeamShortage:
			if clause = "it has no team free"; atOnce > 1 {
				clause = fmt.Sprintf("it has fewer than %d teams free", atOnce)
			}
		case schema.AnaesthetistShortage:
			if clause = "no anaesthetist is free"; atOnce > 1 {
				clause = fmt.Sprintf("fewer than %d anaesthetists are free", atOnce)
			}
		case schema.OutsidePreference:
			if clause = "only theatres outside its preference are free"; atOnce > 1 {
				clause = fmt.Sprintf("fewer than %d of its preferred theatres are free", atOnce)
			}
		case schedule.DoubleBooked:
			clause = r.takenBy(s, rivals)
		case "":
			clause = "there is room, but " + r.tradeOff()
		default:
			clause = fmt.Sprintf("rule %s allows no more", obstacle)
		}
		clauses = append(clauses, fmt.Sprintf("in %s %s", words.Counted(counts[obstacle], r.timeNoun(s)), clause))
	}
	return strings.Join(clauses, "; ")
}

func (r reasoner) takenBy(s int, rivals map[int]int) string {
	const mostNamed = 3
	delete(rivals, s)
	if len(rivals) == 0 {
		return "it already holds its compatible theatres"
	}
	var titles []string
	for _, rival := range commonestFirst(rivals)[:min(mostNamed, len(rivals))] {
		titles = append(titles, r.Hospital.Subspecialties[rival].Title)
	}
	if len(rivals) > mostNamed {
		titles = append(titles, "others")
	}
	if atOnce := r.Hospital.Subspecialties[s].TheatresAtOnce; atOnce > 1 {
		return fmt.Sprintf("fewer than %d of its compatible theatres are free, shared with %s", atOnce, words.Listed(titles))
	}
	return "its compatible theatres are taken, shared with " + words.Listed(titles)
}

func commonestFirst[K cmp.Ordered](counts map[K]int) []K {
	return slices.SortedFunc(maps.Keys(counts), func(a, b K) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
}

func (r reasoner) tradeOff() string {
	if r.optimal {
		return "the order of levels gains nothing by using it"
	}
	return "the search was cut short"
}

func (r reasoner) whyExtraTeam(s int) string {
	sub, minimum := &r.Hospital.Subspecialties[s], r.Strategy[s].MinBlocks
	staffed := 0
	var spare [][]config.Slot
	for _, time := range r.times(s) {
		theatres := len(r.usable(s, time))
		for _, slot := range time {
			theatres = min(theatres, config.Available(sub.Teams, slot))
		}
		staffed += theatres / sub.TheatresAtOnce * sub.TheatresAtOnce * len(time)
		if theatres >= r.teams[s][time[0]]+sub.TheatresAtOnce {
			spare = append(spare, time)
		}
	}
	why := fmt.Sprintf("Its minimum is %s, and its own teams can staff %d.", words.Counted(minimum, "block"), staffed)
	if r.blocks[s]-r.Hospital.SessionBlocks(s) >= minimum {
		why = fmt.Sprintf("It gets %s, above its minimum of %d, %s; its own teams can staff %d.",
			words.Counted(r.blocks[s], "block"), minimum, r.forTheSakeOf(schema.TeamShortage), staffed)
	}
	if obstacles := r.obstacles(s, spare, r.notAfter(schema.TeamShortage)); obstacles != "" {
		why += " Where a team is still free, " + obstacles + "."
	}
	return why
}

// forTheSakeOf names what can make a plan book missing staff beyond the minimums.
func (r reasoner) forTheSakeOf(shortage schedule.Limit) string {
	if !r.optimal {
		return "as the search was cut short"
	}
	return fmt.Sprintf("for a rule, a tolerance or a level that ranks above %s", shortage)
}

func (r reasoner) whyExtraAnaesthetist(slot config.Slot) string {
	h := r.Hospital
	minimums, covered := 0, 0
	for s := range h.Subspecialties {
		if h.Subspecialties[s].Anaesthetist {
			minimums += r.Strategy[s].MinBlocks
		}
	}
	for other := range config.Slot(h.Calendar.Slots()) {
		open := 0
		for t := range h.Theatres {
			if h.Theatres[t].Open[other] {
				open++
			}
		}
		covered += min(open, config.Available(h.Anaesthetists, other))
	}
	why := fmt.Sprintf("The minimums need anaesthetists for %s, and the rota covers %d", words.Counted(minimums, "block"), covered)
	if minimums > covered {
		return why + "."
	}
	for _, s := range r.holder[slot] {
		if s == schedule.Nobody || !h.Subspecialties[s].Anaesthetist {
			continue
		}
		if r.blocks[s]-h.SessionBlocks(s) >= r.Strategy[s].MinBlocks || slices.ContainsFunc(r.times(s), func(time []config.Slot) bool {
			_, obstacle := r.fit(s, time, r.notAfter(schema.AnaesthetistShortage))
			return obstacle == ""
		}) {
			return fmt.Sprintf("%s keeps this slot %s.", h.Subspecialties[s].Title, r.forTheSakeOf(schema.AnaesthetistShortage))
		}
	}
	return why + ", but no session of this slot fits where one is spare."
}
