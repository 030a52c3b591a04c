package tabular

import (
	"errors"
	"strings"
)

// Options settle what a file leaves open.
type Options struct {
	Sheet       string
	DateOrder   DateOrder
	DecimalMark DecimalMark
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

func (o *DateOrder) String() string { return string(*o) }

// Type names the flag's value in help.
func (o *DateOrder) Type() string { return "dmy|mdy" }

// Set reads the flag's value.
func (o *DateOrder) Set(text string) error {
	order := DateOrder(strings.ToLower(text))
	if order != DayFirst && order != MonthFirst {
		return errors.New("write dmy for 31/01/2027 or mdy for 01/31/2027")
	}
	*o = order
	return nil
}

// DecimalMark says how 1,234 is read. The zero value settles it from the whole column.
type DecimalMark string

// The decimal marks, as --decimal-mark spells them.
const (
	Point DecimalMark = "point"
	Comma DecimalMark = "comma"
)

func (m *DecimalMark) String() string { return string(*m) }

// Type names the flag's value in help.
func (m *DecimalMark) Type() string { return "point|comma" }

// Set reads the flag's value.
func (m *DecimalMark) Set(text string) error {
	switch strings.ToLower(text) {
	case string(Point), ".":
		*m = Point
	case string(Comma), ",":
		*m = Comma
	default:
		return errors.New("write point for 1,234.5 or comma for 1.234,5")
	}
	return nil
}
