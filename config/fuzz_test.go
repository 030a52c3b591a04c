package config_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/expr"
	"github.com/otsp/otsp/schema"
)

// survives loads any text, and checks what must hold of every outcome.
func survives(t *testing.T, text string) *config.Hospital {
	t.Helper()
	source, diags := config.Parse(oneFile(text))
	h, more := source.Hospital(config.Options{})
	if (h == nil) != more.HasErrors() || diags.HasErrors() && h != nil {
		t.Fatalf("a hospital must come exactly when no error does:\n%s", describe(more))
	}
	if diags = append(diags, more...); h != nil {
		_, more = h.Evaluate(demandOf(h))
		diags = append(diags, more...)
	}
	codes := schema.Codes()
	for _, d := range diags {
		listed := slices.ContainsFunc(codes, func(c schema.CodeDoc) bool { return c.Code == schema.CodeOf(d) })
		leaks := !strings.Contains(text, "%") && strings.Contains(d.Detail, "%!") || strings.Contains(d.Detail, "goroutine ")
		if !listed || d.Summary == "" || d.Detail == "" || leaks || d.Subject != nil && !within(*d.Subject, source) {
			t.Fatalf("malformed diagnostic: %s", describe(hcl.Diagnostics{d}))
		}
	}
	return h
}

func within(at hcl.Range, source *config.Source) bool {
	file := source.Files[at.Filename]
	return file != nil && at.Start.Line > 0 && at.Start.Byte <= at.End.Byte && at.End.Byte <= len(file.Bytes)
}

func FuzzLoader(f *testing.F) {
	f.Add(sample(f))
	for _, seed := range []string{"", "a = <<E\n${", "\"\\", "rule \"r\" {\nper = null\nmin = \"%{if true}1%{endif}\"\n}", `variable "v" { type = list(any) }`} {
		f.Add(small + seed)
	}
	f.Fuzz(func(t *testing.T, text string) { survives(t, text) })
}

// Every attribute is given every kind of value, and every line is deleted in turn.
func TestNoValueOrOmissionBreaksTheLoader(t *testing.T) {
	lines := strings.Split(sample(t), "\n")
	for i, line := range lines {
		with := func(replacement string) string {
			return strings.Join(slices.Concat(lines[:i], []string{replacement}, lines[i+1:]), "\n")
		}
		survives(t, with(""))
		name, _, isAttribute := strings.Cut(line, " = ")
		if !isAttribute || strings.HasSuffix(line, "{") {
			continue
		}
		for _, value := range []string{"null", "[null]", "{ a = null }", "tostring(null)", `""`, "[[]]", "{}", "-1", "true", "fixed(1)", "toset([1])", "nothing", "day"} {
			survives(t, with(name+" = "+value))
		}
	}
}

func FuzzExpression(f *testing.F) {
	for _, seed := range []string{`theatre.name == "A" ? day.week : 0.5`, `length([for k, v in subspecialty.data : k if v])`,
		`try(lookup({ a = 1 }, shift.name, null), 1)`, `"${day.week}%{for t in theatre.tags}${t}%{endfor}"`, `max([day][*].week...) % 2`, `format("%5.2f", 1 / 3)`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, e string) {
		for _, name := range []string{"where", "per", "weight", "distinct", "min"} {
			survives(t, small+"rule \"r\" {\nmax = 1\n"+name+" = "+e+"\n}")
		}
	})
}

func FuzzTimes(f *testing.F) {
	for _, seed := range []string{"*", "morning", "Mon..THU afternoon", "2027-03-01..2027-03-02 morning", "..", "fri_afternoon", "sun .. mon", "é\u00a0x"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		time := expr.Format(cty.StringVal(strings.ToValidUTF8(text, "")))
		h := survives(t, edit(t, small, `"A" {}`, `"A" { open = [`+time+`] }`, "available    = 1", "available = { "+time+" = 1 }"))
		if h != nil && digits(h.Theatres[0].Open) != digits(h.Subspecialties[0].Teams[0].Available) {
			t.Errorf("%s means one thing in a list and another in a rota", time)
		}
	})
}

func FuzzRota(f *testing.F) {
	for _, seed := range []string{"2", `["mon", "tue morning"]`, `{ morning = 1, "mon..wed" = 2, "tue..fri" = 2, "2027-03-02" = 0 }`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, rota string) {
		if h := survives(t, small+"anaesthetists \"a\" {\navailable = "+rota+"\n}"); h != nil {
			if counts := h.Anaesthetists[0].Available; len(counts) != h.Calendar.Slots() || slices.Min(counts) < 0 {
				t.Errorf("%s gives %v", rota, counts)
			}
		}
	})
}

func FuzzPeriod(f *testing.F) {
	for _, seed := range []string{"1 month", "4weeks", " 2 YEARS ", "10 days", "0 days", "-1 week", "99999999999999999999 days", "100000 years"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := config.ParsePeriod(text)
		if err != nil {
			return
		}
		start := date(t, "2027-01-31")
		if again, _ := config.ParsePeriod(p.String()); again != p || (p.Months == 0) == (p.Days == 0) || p.Next(start) <= start {
			t.Errorf("%q gives %+v, and then %+v", text, p, again)
		}
	})
}

func FuzzDate(f *testing.F) {
	for _, seed := range []string{"2027-03-01", "2028-02-29", "0001-01-01", "0000-12-31", "9999-12-31", "2027-3-1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if d, err := config.ParseDate(text); err == nil {
			if d.String() != text || d.Weekday() != d.Time().Weekday() {
				t.Errorf("%q gives %s, a %s", text, d, d.Weekday())
			}
			survives(t, edit(t, small, "2027-03-01", text))
		}
	})
}
