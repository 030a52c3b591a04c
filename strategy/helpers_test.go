package strategy

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/otsp/otsp/config"
)

func poisson(mean float64) config.Distribution {
	return config.Distribution{Family: config.Poisson, Mean: mean, Variance: mean}
}

func negativeBinomial(mean, variance float64) config.Distribution {
	return config.Distribution{Family: config.NegativeBinomial, Mean: mean, Variance: variance}
}

func continuous(family config.Family, mean, sd float64) config.Distribution {
	return config.Distribution{Family: family, Mean: mean, Variance: sd * sd}
}

// histogram gives weights[i] to the value i.
func histogram(weights ...float64) config.Distribution {
	d := config.Distribution{Family: config.Empirical}
	total := 0.0
	for _, weight := range weights {
		total += weight
	}
	for value, weight := range weights {
		if weight > 0 {
			d.Values, d.Weights = append(d.Values, value), append(d.Weights, weight/total)
		}
	}
	return d
}

func samples(values ...int) config.Distribution {
	weights := make([]float64, slices.Max(values)+1)
	for _, value := range values {
		weights[value]++
	}
	return histogram(weights...)
}

// randomChances returns the chances of 0 to size−1, some of them zero.
func randomChances(random *rand.Rand, size int) []float64 {
	chances, total := make([]float64, size), 0.0
	for i := range chances {
		if i == size-1 || random.IntN(4) > 0 {
			chances[i] = random.Float64() + 0.01
		}
		total += chances[i]
	}
	for i := range chances {
		chances[i] /= total
	}
	return chances
}

// hospitalWith is one theatre on one day of two six-hour shifts, with the default policy and costs.
func hospitalWith(workloads ...config.Workload) *config.Hospital {
	h := &config.Hospital{
		Calendar: config.Calendar{
			Days:     make([]config.Day, 1),
			Shifts:   []config.Shift{{Name: "morning", Start: 420, End: 780}, {Name: "afternoon", Start: 780, End: 1140}},
			WholeDay: []int{0, 1},
		},
		Theatres: []config.Theatre{{Open: []bool{true, true}}},
	}
	squares := make([]float64, 1441)
	for i := range squares {
		squares[i] = float64(i * i)
	}
	for _, workload := range workloads {
		h.Subspecialties = append(h.Subspecialties, config.Subspecialty{
			TheatresAtOnce: 1,
			Compatibility:  config.Compatibility{Theatres: []bool{true}},
			Workload:       &workload,
			WaitingList:    config.WaitingList{MaxWait: 6, Risk: 0.1, Confidence: 0.9, Release: config.ReleaseThreshold},
			Costs:          config.Costs{Idle: 1, Overtime: 2, SurgeryGain: 2, Cancellation: squares, Booking: config.BookMarginal},
		})
	}
	return h
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.10g, want %.10g", what, got, want)
	}
}
