package report

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/compiler"
)

// Plan is what plan and check have to show.
type Plan struct {
	Result      *compiler.Result
	Diagnostics hcl.Diagnostics
	// Sources holds the hospital's text, from which declarations are quoted.
	Sources Sources
	// Revision counts how often the cycle's calendar has been sent out before.
	Revision int
	// Interrupted says that the user cut the search short, and not the time limit.
	Interrupted bool
}

// PlanWriter writes a plan that has a schedule in one file format.
type PlanWriter func(w io.Writer, p *Plan) error

// PlanWriterFor returns the writer that a file's extension asks for.
func PlanWriterFor(path string) (PlanWriter, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".json":
		return PlanJSON, nil
	case ".csv":
		return planCSV, nil
	case ".xlsx":
		return planWorkbook, nil
	case ".html", ".htm":
		return planHTML, nil
	case ".ics":
		return planCalendar, nil
	case ".md":
		return planMarkdown, nil
	}
	return nil, fmt.Errorf("the name %q does not say which format to write; end it in .html, .xlsx, .ics, .md, .csv or .json", path)
}
