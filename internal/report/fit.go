package report

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/history"
)

// Fit is the JSON document of fit.
type Fit struct {
	Envelope
	FitResult
}

// FitResult is what a case history says. Figures are rounded as in the HCL.
type FitResult struct {
	Sheet          string            `json:"sheet,omitempty"`
	Columns        []history.Column  `json:"columns"`
	Cycle          string            `json:"cycle"`
	Start          config.Date       `json:"start"`
	End            config.Date       `json:"end"`
	Cycles         int               `json:"cycles"`
	Rows           int               `json:"rows"`
	Excluded       int               `json:"excluded"`
	SkippedCount   int               `json:"skipped_count"`
	Skipped        []history.Skip    `json:"skipped"`
	Subspecialties []FitSubspecialty `json:"subspecialties"`
}

// FitSubspecialty is one subspecialty of a FitResult.
type FitSubspecialty struct {
	Name             string        `json:"name"`
	Cases            int           `json:"cases"`
	Arrivals         []int         `json:"arrivals"`
	ArrivalsFamily   config.Family `json:"arrivals_distribution"`
	ArrivalsMean     float64       `json:"arrivals_mean"`
	ArrivalsVariance float64       `json:"arrivals_variance"`
	Durations        int           `json:"durations"`
	DurationMean     float64       `json:"duration_mean"`
	DurationSD       float64       `json:"duration_sd"`
	HasWorkload      bool          `json:"has_workload"`
}

// NewFitResult lays a fit out for JSON.
func NewFitResult(fit *history.Fit) FitResult {
	result := FitResult{
		Sheet: fit.Sheet, Columns: fit.Columns, Cycle: fit.Cycle.String(), Start: fit.Start, End: fit.End, Cycles: fit.Cycles,
		Rows: fit.Rows, Excluded: fit.Excluded, SkippedCount: fit.SkippedCount, Skipped: append([]history.Skip{}, fit.Skipped...),
	}
	for _, s := range fit.Subspecialties {
		result.Subspecialties = append(result.Subspecialties, FitSubspecialty{
			Name: s.Name, Cases: s.Cases, Arrivals: s.Counts, ArrivalsFamily: s.Family,
			ArrivalsMean: history.Round(s.ArrivalsMean), ArrivalsVariance: history.Round(s.ArrivalsVariance),
			Durations: s.Timed, DurationMean: history.Round(s.DurationMean), DurationSD: history.Round(s.DurationSD), HasWorkload: s.HasWorkload(),
		})
	}
	return result
}

// FitText says which columns were read and what was found in them.
func FitText(term Terminal, fit *history.Fit) string {
	var b strings.Builder
	read := "Read " + Count(fit.Rows, "row")
	if fit.Sheet != "" {
		read += fmt.Sprintf(" of sheet %q", fit.Sheet)
	}
	if fit.Excluded > 0 {
		read += fmt.Sprintf(", and kept %d", fit.Rows-fit.Excluded)
	}
	b.WriteString(term.Paint(Bold, read+":") + "\n")
	columns := Table{Indent: "  "}
	for _, column := range fit.Columns {
		header, guess := strconv.Quote(column.Header), ""
		if column.Role == history.MinutesColumn && fit.Unit == time.Hour {
			header += " in hours"
		} else if column.Role == history.MinutesColumn && fit.Unit == time.Second {
			header += " in seconds"
		}
		if column.Guessed {
			guess = "guessed; --" + column.Role.Flag() + " names another"
		}
		columns.AddCells(Cell{Text: string(column.Role)}, Cell{Text: header}, Cell{Text: guess, Tone: Faint})
	}
	b.WriteString(columns.Text(term) + "\n")

	b.WriteString(term.Paint(Bold, fmt.Sprintf("%s of %s, from %s to %s:", Count(fit.Cycles, "cycle"), fit.Cycle, fit.Start, fit.End)) + "\n")
	figures := Table{Indent: "  ", Header: []string{"subspecialty", "cases", "arrivals a cycle", "mean minutes", "sd"}, Right: []int{1, 3, 4}}
	for _, s := range fit.Subspecialties {
		if s.HasWorkload() {
			figures.Add(s.Name, strconv.Itoa(s.Cases), s.Arrivals(), fmt.Sprintf("%.1f", s.DurationMean), fmt.Sprintf("%.1f", s.DurationSD))
		} else {
			figures.Add(s.Name, strconv.Itoa(s.Cases), "no workload")
		}
	}
	return b.String() + figures.Text(term)
}

// Init is the JSON document of init.
type Init struct {
	Envelope
	Files []string `json:"files"`
	// History is nil without --from.
	History *FitResult `json:"history,omitempty"`
}

// InitText lists the files written, and what to do next with their folder.
func InitText(term Terminal, dir string, files []string) string {
	var b strings.Builder
	b.WriteString(term.Paint(Bold, "Wrote "+Count(len(files), "file")+":") + "\n")
	for _, file := range files {
		b.WriteString("  " + Safe(file) + "\n")
	}
	switch {
	case dir == ".":
		dir = ""
	case strings.ContainsAny(dir, " ()&;'"):
		dir = ` "` + dir + `"`
	default:
		dir = " " + dir
	}
	b.WriteString("\nTheir comments say what to check and change. Then:\n")
	next := Table{Indent: "  "}
	next.Add("otsp validate"+dir, "find mistakes")
	next.Add("otsp strategy"+dir, "see how many blocks each waiting list needs")
	next.Add("otsp plan"+dir+" --out plan.xlsx", "get the schedule")
	return b.String() + next.Text(Terminal{Colour: term.Colour})
}
