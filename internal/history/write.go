package history

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"

	"github.com/otsp/otsp/config"
)

// document is HCL being written. Users' text enters it only through literal, and never in a comment.
type document struct{ bytes.Buffer }

func (d *document) line(format string, args ...any) { fmt.Fprintf(d, format+"\n", args...) }

func (d *document) formatted() []byte { return hclwrite.Format(d.Bytes()) }

// literal quotes text so that it is read back as it stands.
func literal(text string) string {
	// HCL does not read hclwrite's "$$${" back as "$${", so a sign that repeats is written by its code.
	var quoted strings.Builder
	for _, part := range repeatedSign.Split(text, -1) {
		code := hclwrite.TokensForValue(cty.StringVal(part)).Bytes()
		quoted.Write(code[1 : len(code)-1])
		text = text[len(part):]
		signs := repeatedSign.FindString(text)
		for _, sign := range signs {
			fmt.Fprintf(&quoted, `\u%04x`, sign)
		}
		text = text[len(signs):]
	}
	return `"` + quoted.String() + `"`
}

var repeatedSign = regexp.MustCompile(`[$%]{2,}`)

func literals(texts []string) string {
	quoted := make([]string, len(texts))
	for i, text := range texts {
		quoted[i] = literal(text)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}

// Round keeps two decimals, or three digits of a number under 1.
func Round(x float64) float64 {
	if x < 1 {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
		return x
	}
	return math.Round(100*x) / 100
}

func decimal(x float64) string { return strconv.FormatFloat(Round(x), 'f', -1, 64) }

// Arrivals writes the fitted distribution as HCL does.
func (s *Subspecialty) Arrivals() string {
	if s.Family == config.NegativeBinomial {
		return fmt.Sprintf("negative_binomial(%s, %s)", decimal(s.ArrivalsMean), decimal(s.ArrivalsVariance))
	}
	return fmt.Sprintf("poisson(%s)", decimal(s.ArrivalsMean))
}

// Workloads returns a file of workload blocks.
func (f *Fit) Workloads() []byte {
	var d document
	d.line("# Fitted by otsp to a case history from %s to %s.", f.Start, f.End)
	d.line("# arrivals: patients in a cycle of %s. duration: how many cases took how many minutes.", f.Cycle)
	d.line("# To allow for cleaning and setting up between cases, add for example: turnover = 15")
	for _, s := range f.fitted() {
		d.line("\nworkload %s {", literal(s.Name))
		d.line("arrivals = %s\n", s.Arrivals())
		d.line("# Cases: %d. Mean: %.1f minutes. Standard deviation: %.1f.", s.Timed, s.DurationMean, s.DurationSD)
		d.line("duration = histogram({")
		const perLine = 8
		for lengths := range slices.Chunk(slices.Sorted(maps.Keys(s.minutes)), perLine) {
			for _, minutes := range lengths {
				fmt.Fprintf(&d, `"%d" = %d, `, minutes, s.minutes[minutes])
			}
			d.line("")
		}
		d.line("})\n}")
	}
	return d.formatted()
}

func (f *Fit) fitted() []*Subspecialty {
	return slices.DeleteFunc(slices.Clone(f.Subspecialties), func(s *Subspecialty) bool { return !s.HasWorkload() })
}
