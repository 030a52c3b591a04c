package milp

import (
	"math"
	"testing"
)

func TestStep(t *testing.T) {
	tenth := 0.1
	for _, test := range []struct {
		values []float64
		want   float64
	}{
		{nil, 1},
		{[]float64{0, 0}, 1},
		{[]float64{900, -400}, 100},
		{[]float64{0.1, 1.25}, 0.05},
		{[]float64{tenth * 3, tenth + 0.2}, 0.3},
		{[]float64{1.0 / 3, 0.5}, 1.0 / 6},
		{[]float64{1234.56, 0.07}, 0.01},
		{[]float64{1, math.Pi}, 0},
		{[]float64{1, 1 + 1e-9}, 0},
		{[]float64{1e-3, 1e9}, 0},
		{[]float64{2e-9, -3e-9}, 1e-9},
		{[]float64{math.Pi, 1.5 * math.Pi}, math.Pi / 2},
	} {
		if got := Step(test.values); math.Abs(got-test.want) > 1e-15 {
			t.Errorf("Step(%v) = %v; want %v", test.values, got, test.want)
		}
	}
}
