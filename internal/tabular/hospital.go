package tabular

import (
	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/schedule"
)

// Options settle what a file leaves open.
type Options struct {
	Sheet     string
	DateOrder DateOrder
	// Previous says that a schedule is an earlier one, so names that the hospital no longer has are kept
	// as written, with a warning. Otherwise they are errors.
	Previous bool
}

// DateOrder says how 01/02/2027 is read. The zero value settles it from the whole column.
type DateOrder string

// The date orders, as --date-order spells them.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
)

// WithQueues returns a copy of the hospital with the queues of a file.
func WithQueues(h *config.Hospital, path string, options Options) (*config.Hospital, hcl.Diagnostics) {
	return h, nil
}

// ReadSchedule reads a schedule saved as JSON, CSV or a workbook, with names spelt as the hospital does.
func ReadSchedule(h *config.Hospital, path string, options Options) (*schedule.Previous, hcl.Diagnostics) {
	return nil, nil
}
