package config_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/schema"
)

// small is the least that a hospital needs: one week from Monday 1 March, in ten slots.
const small = `
calendar {
  start = "2027-03-01"
  cycle = "1 week"
}
theatre "A" {}
subspecialty "s" {}
team "t" {
  subspecialty = "s"
  available    = 1
}
`

func sample(tb testing.TB) string {
	tb.Helper()
	text, err := os.ReadFile("testdata/hospital.hcl")
	if err != nil {
		tb.Fatal(err)
	}
	return string(text)
}

// edit replaces the first occurrence of each old text with the new one that follows it.
func edit(tb testing.TB, text string, pairs ...string) string {
	tb.Helper()
	for pair := range slices.Chunk(pairs, 2) {
		if !strings.Contains(text, pair[0]) {
			tb.Fatalf("the text has no %q", pair[0])
		}
		text = strings.Replace(text, pair[0], pair[1], 1)
	}
	return text
}

// validate takes files as far as they go without the strategic modules.
func validate(files map[string][]byte, options config.Options) (*config.Hospital, *config.Evaluated, hcl.Diagnostics) {
	source, diags := config.Parse(files)
	if diags.HasErrors() {
		return nil, nil, diags
	}
	h, diags := source.Hospital(options)
	if diags.HasErrors() {
		return nil, nil, diags
	}
	evaluated, more := h.Evaluate(demandOf(h))
	return h, evaluated, append(diags, more...)
}

func oneFile(text string) map[string][]byte { return map[string][]byte{"main.hcl": []byte(text)} }

func diagnose(text string) hcl.Diagnostics {
	_, _, diags := validate(oneFile(text), config.Options{})
	return diags
}

func mustLoad(tb testing.TB, text string, options config.Options) (*config.Hospital, *config.Evaluated) {
	tb.Helper()
	h, evaluated, diags := validate(oneFile(text), options)
	if diags.HasErrors() {
		tb.Fatal(describe(diags))
	}
	return h, evaluated
}

func hospital(tb testing.TB, text string) *config.Hospital {
	tb.Helper()
	h, _ := mustLoad(tb, text, config.Options{})
	return h
}

func describe(diags hcl.Diagnostics) string {
	var lines []string
	for _, d := range diags {
		lines = append(lines, "["+string(schema.CodeOf(d))+"] "+d.Error())
	}
	return strings.Join(lines, "\n")
}

// only checks that there is one diagnostic, with a code and a text, and returns its line, or 0 for none.
func only(tb testing.TB, diags hcl.Diagnostics, code schema.Code, says string) int {
	tb.Helper()
	if len(diags) != 1 || schema.CodeOf(diags[0]) != code || !strings.Contains(diags[0].Summary+". "+diags[0].Detail, says) {
		tb.Fatalf("want one %s that says %q, got %d:\n%s", code, says, len(diags), describe(diags))
	}
	if diags[0].Subject == nil {
		return 0
	}
	return diags[0].Subject.Start.Line
}

func date(tb testing.TB, text string) config.Date {
	tb.Helper()
	d, err := config.ParseDate(text)
	if err != nil {
		tb.Fatal(err)
	}
	return d
}

// demandOf stands in for the strategic modules: the bounds are the written ones.
func demandOf(h *config.Hospital) []config.Demand {
	demand := make([]config.Demand, len(h.Subspecialties))
	for i, s := range h.Subspecialties {
		demand[i] = config.Demand{Queue: s.Queue, MinBlocks: s.MinBlocks.Value, MaxBlocks: config.Unlimited}
		if s.MaxBlocks.Set {
			demand[i].MaxBlocks = s.MaxBlocks.Value
		}
	}
	return demand
}
