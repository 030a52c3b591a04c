package simulate

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
)

// cohort is the patients still waiting of those who arrived in one cycle. The first cycle is 0.
type cohort struct{ arrived, patients int }

// list is one waiting list, first come, first served.
type list struct {
	cohorts []cohort
	waiting int
	// maxWait is the target in cycles.
	maxWait int
	tally
}

// tally counts what happened to the patients of one list, or of several.
type tally struct {
	arrived, treated, cancelled, unusedSessions int
	// waits counts the treated by cycles waited, and waited those left at the end by cycles so far.
	waits, waited histogram
	// all and fresh are for every patient, and for those who arrived during the simulation.
	all, fresh punctuality
}

// punctuality counts the patients who are known to have met the target, and known to have missed it.
type punctuality struct{ onTime, late int }

func (p punctuality) shareLate() float64 { return ratio(p.late, p.late+p.onTime) }

func ratio(part, whole int) float64 {
	if whole == 0 {
		return 0
	}
	return float64(part) / float64(whole)
}

func newTally() tally { return tally{waits: histogram{}, waited: histogram{}} }

func (t *tally) add(other *tally) {
	t.arrived += other.arrived
	t.treated += other.treated
	t.cancelled += other.cancelled
	t.unusedSessions += other.unusedSessions
	t.all = punctuality{t.all.onTime + other.all.onTime, t.all.late + other.all.late}
	t.fresh = punctuality{t.fresh.onTime + other.fresh.onTime, t.fresh.late + other.fresh.late}
	for wait, patients := range other.waits {
		t.waits[wait] += patients
	}
	for wait, patients := range other.waited {
		t.waited[wait] += patients
	}
}

// join adds the patients who arrived in a cycle, which is later than all before.
func (l *list) join(cycle, patients int) {
	if patients == 0 {
		return
	}
	l.cohorts = append(l.cohorts, cohort{arrived: cycle, patients: patients})
	l.waiting += patients
	if cycle >= 0 {
		l.arrived += patients
	}
}

// inherit spreads a starting queue evenly over the past cycles that it would have taken to arrive.
func (l *list) inherit(patients int, meanArrivals float64) {
	const mostCohorts, mostCycles = 1000, 1e6
	past := 1
	if meanArrivals > 0 {
		past = int(min(max(math.Ceil(float64(patients)/meanArrivals-1e-9), 1), mostCycles))
	}
	cohorts := min(past, patients, mostCohorts)
	for i := range cohorts {
		l.join(i*past/cohorts-past, patients*(i+1)/cohorts-patients*i/cohorts)
	}
}

// operate runs a cycle's sessions in turn. Each books from the head of the list, and completes a number of cases
// drawn from completed. Whoever is cancelled keeps their place.
func (l *list) operate(cycle, sessions int, completed []float64, random *rand.Rand) {
	treated := 0
	for range sessions {
		booked := min(len(completed)-1, l.waiting-treated)
		if booked == 0 {
			l.unusedSessions++
			continue
		}
		done := min(booked, draw(completed, random.Float64()))
		l.cancelled += booked - done
		treated += done
	}
	l.treat(cycle, treated)
}

func draw(chances []float64, uniform float64) int {
	for k, chance := range chances {
		if uniform -= chance; uniform < 0 {
			return k
		}
	}
	return len(chances) - 1
}

func (l *list) treat(cycle, patients int) {
	l.waiting -= patients
	l.treated += patients
	for patients > 0 {
		head := &l.cohorts[0]
		taken := min(patients, head.patients)
		l.waits[cycle-head.arrived] += taken
		l.judge(cycle, cohort{arrived: head.arrived, patients: taken})
		patients -= taken
		if head.patients -= taken; head.patients == 0 {
			l.cohorts = l.cohorts[1:]
		}
	}
}

// finish counts those left after a number of cycles. Whoever would be late even in the next cycle is late.
func (l *list) finish(cycles int) {
	for _, c := range l.cohorts {
		l.waited[cycles-c.arrived] += c.patients
		if cycles-c.arrived > l.maxWait {
			l.judge(cycles, c)
		}
	}
}

func (l *list) judge(cycle int, c cohort) {
	count := func(p *punctuality) {
		if cycle-c.arrived > l.maxWait {
			p.late += c.patients
		} else {
			p.onTime += c.patients
		}
	}
	count(&l.all)
	if c.arrived >= 0 {
		count(&l.fresh)
	}
}

// histogram counts patients by cycles waited.
type histogram map[int]int

// summary returns the mean wait, and the wait that nine patients in ten do not exceed.
func (h histogram) summary() (mean float64, ninth int) {
	patients, cycles := 0, 0
	for wait, count := range h {
		patients, cycles = patients+count, cycles+wait*count
	}
	seen := 0
	for _, ninth = range slices.Sorted(maps.Keys(h)) {
		if seen += h[ninth]; 10*seen >= 9*patients {
			break
		}
	}
	return ratio(cycles, patients), ninth
}
