// Package strategy holds the strategic modules: how many patients each waiting list should have treated,
// how many cases fit a session, and how many blocks that takes. All its functions are pure.
package strategy

import (
	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/config"
)

// Output is what the strategic modules settle for one subspecialty.
type Output struct {
	// Demand holds the queue and the block bounds in force.
	config.Demand
	// Design is nil without a workload.
	Design *Design
	// Triggered is false only for a subspecialty with a workload whose queue is under its threshold.
	Triggered bool
	// MinRange and MaxRange are where each bound comes from: the attribute, the workload or the subspecialty.
	MinRange, MaxRange hcl.Range
}

// Design is the part of an Output that does not depend on the queue.
type Design struct {
	BatchMin, BatchMax, Threshold int
	MeanArrivals                  float64
	// SessionMinutes is the paper's T, and TimeBudget its t*.
	SessionMinutes, TimeBudget int
	PlannedCases               int
	// Completed[k] is the chance of completing k cases in a session.
	Completed     []float64
	MeanCompleted float64
	// Bookings[n-1] weighs booking n cases, from 1 to a little past PlannedCases.
	Bookings []BookingStep
	// Notes say in plain words what is unusual about these figures.
	Notes []string
}

// BookingStep is the two sides of the booking rule for one number of cases.
type BookingStep struct {
	Gain, Cost float64
}

// Derive runs the strategic modules. The outputs are parallel to the hospital's subspecialties.
func Derive(h *config.Hospital) ([]Output, hcl.Diagnostics) { return nil, nil }
