package schedule_test

import (
	"strings"
	"testing"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/schema"
	"github.com/otsp/otsp/strategy"
)

// week starts on Monday 1 March, and has 15 open blocks.
const week = `
calendar {
  start = "2027-03-01"
  cycle = "1 week"
}
theatre "A1" {}
theatre "A2" { open = ["morning"] }
`

// sub declares a subspecialty with one team.
func sub(name, rota string, attributes ...string) string {
	return "subspecialty \"" + name + "\" {\n" + strings.Join(attributes, "\n") + "\n}\n" +
		"team \"" + name + "\" {\nsubspecialty = \"" + name + "\"\navailable = " + rota + "\n}\n"
}

func order(names ...string) string {
	return `hierarchy { order = ["` + strings.Join(names, `", "`) + "\"] }\n"
}

func mustPass(tb testing.TB, diags hcl.Diagnostics) {
	tb.Helper()
	if diags.HasErrors() {
		tb.Fatal(diags.Errs())
	}
}

func newInput(tb testing.TB, source *config.Source, previous *schedule.Previous, order ...schema.LevelName) (*schedule.Input, hcl.Diagnostics) {
	tb.Helper()
	h, diags := source.Hospital(config.Options{Order: order})
	mustPass(tb, diags)
	outputs, diags := strategy.Derive(h)
	mustPass(tb, diags)
	return schedule.NewInput(h, outputs, previous)
}

func parse(tb testing.TB, text string) *config.Source {
	tb.Helper()
	source, diags := config.Parse(map[string][]byte{"hospital.hcl": []byte(text)})
	mustPass(tb, diags)
	return source
}

func load(tb testing.TB, text string, previous *schedule.Previous) *schedule.Input {
	tb.Helper()
	in, diags := newInput(tb, parse(tb, text), previous)
	mustPass(tb, diags)
	return in
}

// date reads a month and a day of 2027.
func date(tb testing.TB, text string) config.Date {
	tb.Helper()
	d, err := config.ParseDate("2027-" + text)
	if err != nil {
		tb.Fatal(err)
	}
	return d
}

// rows reads assignments written as "03-01 morning A1 ent".
func rows(tb testing.TB, lines ...string) schedule.Schedule {
	tb.Helper()
	var s schedule.Schedule
	for _, line := range lines {
		f := strings.Fields(line)
		s = append(s, schedule.Assignment{Date: date(tb, f[0]), Shift: f[1], Theatre: f[2], Subspecialty: f[3]})
	}
	return s
}
