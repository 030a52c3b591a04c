package config

// Period is a length of time in calendar months or in days; the other field is 0.
type Period struct {
	Months, Days int
}
