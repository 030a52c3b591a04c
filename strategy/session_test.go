package strategy

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/otsp/otsp/config"
)

func naiveSum(p, q []float64) []float64 {
	sum := make([]float64, len(p)+len(q)-1)
	for i := range p {
		for j := range q {
			sum[i+j] += p[i] * q[j]
		}
	}
	return sum
}

func chanceUnder(p []float64, limit int) (total float64) {
	for _, chance := range p[:max(0, min(limit, len(p)))] {
		total += chance
	}
	return total
}

// naiveSession follows the formulas for the time budget and the booking rules one by one.
func naiveSession(length []float64, session int, costs config.Costs) (budget int, completed []float64) {
	for chanceUnder(length, budget+1) < costs.Overtime/(costs.Overtime+costs.Idle) {
		budget++
	}
	atLeast := []float64{1, 1}
	for sum := length; chanceUnder(sum, session-budget) >= 1e-9; sum = naiveSum(sum, length) {
		atLeast = append(atLeast, chanceUnder(sum, session-budget))
	}
	most := len(atLeast) - 1
	atLeast = append(atLeast, 0)
	planned, best := 1, math.Inf(-1)
	for n := 1; n <= most; n++ {
		cost, total := 0.0, chanceUnder(atLeast, n+1)
		for k := range n {
			cost += (atLeast[k] - atLeast[k+1]) * costs.Cancellation[n-k]
		}
		net := costs.SurgeryGain*(total-1) - cost
		if costs.Booking == config.BookMarginal && costs.SurgeryGain*atLeast[n] > cost ||
			costs.Booking == config.BookCumulative && costs.SurgeryGain*total > cost ||
			costs.Booking == config.BookMaxNet && net > best {
			planned, best = n, net
		}
	}
	for k := range planned {
		completed = append(completed, atLeast[k]-atLeast[k+1])
	}
	return budget, append(completed, atLeast[planned])
}

func naiveSessions(patients int, completed []float64, confidence float64) int {
	n := 1
	for sum := completed; 1-chanceUnder(sum, patients) < confidence; sum = naiveSum(sum, completed) {
		n++
	}
	return n
}

func TestSessionsAgreeWithTheFormulas(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for trial := range 600 {
		duration, turnover := randomChances(random, 2+random.IntN(20)), random.IntN(4)
		h := hospitalWith(config.Workload{Arrivals: poisson(20 * random.Float64()), Duration: histogram(duration...), Turnover: turnover})
		session := 5 + random.IntN(70)
		h.Calendar.Shifts[0].End = h.Calendar.Shifts[0].Start + session
		s := &h.Subspecialties[0]
		s.Costs.Overtime, s.Costs.SurgeryGain = 0.1+5*random.Float64(), 0.1+5*random.Float64()
		s.Costs.Booking = []config.Booking{config.BookMarginal, config.BookCumulative, config.BookMaxNet}[trial%3]
		s.WaitingList.Confidence = 0.01 + 0.98*random.Float64()

		duration[0], duration[1] = 0, duration[0]+duration[1]
		length := append(make([]float64, turnover), duration...)
		budget, completed := naiveSession(length, session, s.Costs)
		outputs, diags := Derive(h)
		d := outputs[0].Design
		if d.TimeBudget != budget || d.PlannedCases != len(completed)-1 || (len(diags) > 0) != (budget > session) {
			t.Fatalf("trial %d: budget %d with %d cases and %v, want %d with %d", trial, d.TimeBudget, d.PlannedCases, diags, budget, len(completed)-1)
		}
		for k := range completed {
			near(t, fmt.Sprintf("trial %d: completed[%d]", trial, k), d.Completed[k], completed[k], 1e-12)
		}
		low, high := naiveSessions(d.BatchMin, completed, s.WaitingList.Confidence), naiveSessions(d.BatchMax, completed, s.WaitingList.Confidence)
		if outputs[0].MinBlocks != low || outputs[0].MaxBlocks != high {
			t.Fatalf("trial %d: %+v, want %d to %d blocks", trial, outputs[0].Demand, low, high)
		}

		fit := []float64{1}
		for sum := length; ; sum = naiveSum(sum, length) {
			if fit = append(fit, chanceUnder(sum, session+1)); fit[len(fit)-1] < s.WaitingList.Confidence {
				break
			}
		}
		baseline, booked := BaselineCompleted(s.Workload, session, s.WaitingList.Confidence), max(1, len(fit)-2)
		if len(baseline) != booked+1 || baseline[0] != 0 {
			t.Fatalf("trial %d: the baseline completes %v, want 1 to %d cases", trial, baseline, booked)
		}
		for k := 2; k <= booked; k++ {
			near(t, fmt.Sprintf("trial %d: the baseline's chance of %d cases", trial, k), 1-chanceUnder(baseline, k), fit[k], 1e-12)
		}
	}
}

func TestRoundingDecidesNoTie(t *testing.T) {
	length := newCaseLength(&config.Workload{Duration: samples(60, 90, 120)})
	if got := length.budget(&config.Costs{Idle: 1, Overtime: 2}); got != 90 {
		t.Errorf("budget = %d, want 90: two samples of three are exactly 2/3", got)
	}
	if got := sessionsFor(2, []float64{0, 0.1, 0.9}, 0.9); got != 1 {
		t.Errorf("sessions = %d, want 1: it completes two cases with chance exactly 0.9", got)
	}
	// After two cases of 120 minutes exactly the budget is left, and the rule asks for more.
	outputs, _ := Derive(hospitalWith(config.Workload{Arrivals: poisson(1), Duration: samples(120)}))
	if got := outputs[0].Design.Completed; !slices.Equal(got, []float64{0, 0, 1}) {
		t.Errorf("completed = %v, want two cases for certain", got)
	}
}

func TestNormalApproximationMeetsTheExactCount(t *testing.T) {
	completed := randomChances(rand.New(rand.NewPCG(5, 5)), 30)
	completed[0], completed[1] = 0, completed[0]+completed[1]
	for _, confidence := range []float64{0.2, 0.9, 0.999} {
		want := sessionsFor(20000, completed, confidence)
		if got := manySessionsFor(20000, pmf{chances: completed}, confidence); got != want {
			t.Errorf("confidence %g: %d sessions, want %d", confidence, got, want)
		}
	}
}

func TestSessionMinutes(t *testing.T) {
	h := hospitalWith(config.Workload{})
	h.Calendar.Shifts[1].End -= 120
	s := &h.Subspecialties[0]
	for _, step := range []struct {
		change func()
		want   int
	}{
		{func() {}, 240},
		{func() { h.Theatres[0].Open[1] = false }, 360},
		{func() { s.Compatibility.Theatres[0] = false }, 240},
		{func() { s.WholeDay = true }, 600},
	} {
		step.change()
		if got := SessionMinutes(h, s); got != step.want {
			t.Errorf("session = %d minutes, want %d", got, step.want)
		}
	}
}
