package tabular

import (
	"fmt"
	"math"
	"slices"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/names"
	"github.com/otsp/otsp/internal/words"
	"github.com/otsp/otsp/schema"
)

var (
	subspecialtyHeading = heading{"subspecialty", "subspeciality", "specialty", "speciality", "service", "subespecialidade", "especialidade", "especialidad"}
	queueHeading        = heading{"queue", "queuelength", "queuesize", "waiting", "patientswaiting", "waitinglist", "waitlist", "fila"}
)

const maxQueue = 10_000_000

// WithQueues returns a copy of the hospital with the queues of a file. The copy is nil if there are errors.
func WithQueues(h *config.Hospital, path string, options Options) (*config.Hospital, hcl.Diagnostics) {
	file, diagnostic := Open(path)
	if diagnostic != nil {
		return nil, hcl.Diagnostics{diagnostic}
	}
	defer file.Close()
	queues, diagnostics := file.queues(h, options)
	if diagnostics.HasErrors() {
		return nil, diagnostics
	}
	updated := *h
	updated.Subspecialties = slices.Clone(h.Subspecialties)
	var left []string
	for i := range updated.Subspecialties {
		s := &updated.Subspecialties[i]
		if queue, listed := queues[s.Name]; listed {
			s.Queue = queue
		} else if s.Workload != nil {
			left = append(left, quote(s.Name))
		}
	}
	if left != nil {
		diagnostics = append(diagnostics, schema.QueueNotListed.Warning(file.at(0), "Queue not listed",
			fmt.Sprintf("%s leaves out %s, so the queue in the configuration, or none, still applies. Add a row, with 0 if nobody waits.", path, words.Listed(left))))
	}
	return &updated, diagnostics
}

func subspecialtyMatcher(h *config.Hospital) *matcher {
	known := make([]string, len(h.Subspecialties))
	for i := range known {
		known[i] = h.Subspecialties[i].Name
	}
	m := newMatcher("subspecialty", schema.UnknownSubspecialty, known)
	for i, name := range known {
		if title := names.Fold(h.Subspecialties[i].Title); title != "" {
			m.titles[title] = append(m.titles[title], name)
		}
	}
	return m
}

// queueReader gathers the queues of a table, by the hospital's names.
type queueReader struct {
	findings
	table   *Table
	matcher *matcher
	name    int
	numbers *Numbers
	queues  map[string]config.Optional
	rows    map[string]int
	sum     float64
}

func (f *File) queues(h *config.Hospital, options Options) (map[string]config.Optional, hcl.Diagnostics) {
	table, diagnostic := f.Table(options, func(headers []string) (int, bool) {
		found := present(headers, subspecialtyHeading, queueHeading)
		return found, found == 2
	})
	if diagnostic != nil {
		return nil, hcl.Diagnostics{diagnostic}
	}
	columns, diagnostics := table.require(subspecialtyHeading, queueHeading)
	if diagnostics.HasErrors() {
		return nil, diagnostics
	}
	r := &queueReader{
		table: table, matcher: subspecialtyMatcher(h), name: columns[0], numbers: table.Numbers(columns[1]),
		queues: map[string]config.Optional{}, rows: map[string]int{},
	}
	for row, diagnostic := range table.Rows() {
		if diagnostic == nil {
			diagnostic = r.row(row)
		}
		if r.add(diagnostic); r.full() {
			break
		}
	}
	if len(r.queues)+len(r.list) == 0 {
		r.add(table.Error(schema.EmptyTable, table.header, "Empty table", "No queue stands under the header. Add a row for each subspecialty."))
	}
	return r.queues, r.list
}

func (r *queueReader) row(row Row) *hcl.Diagnostic {
	name, cell := r.table.name(row.At(r.name)), row.At(r.numbers.column)
	queue, diagnostic := r.numbers.count(row)
	matches := r.matcher.match(name)
	switch {
	case diagnostic != nil:
		return diagnostic
	case len(matches) == 1:
	case len(matches) == 0 && (row.At(r.name).IsTotal() || row.At(r.name).Empty() && row.IsTotal() || row.isComment()):
		return nil
	case row.At(r.name).Empty() && (cell.Empty() || queue == r.sum && len(r.queues) > 1):
		return nil // A note in another column, or a total without a label.
	case row.At(r.name).Empty():
		return r.table.Error(schema.InvalidCell, row, "Missing subspecialty",
			fmt.Sprintf("The queue %s has no subspecialty beside it. Name one, or remove the row.", cell.Quoted()))
	default:
		code, summary, detail := r.matcher.problem(name)
		return r.table.Error(code, row, summary, detail)
	}
	name = matches[0]
	if first, doubled := r.rows[name]; doubled {
		return r.table.Error(schema.DoubledQueue, row, "Doubled subspecialty",
			fmt.Sprintf("%s already has a queue in row %d. Keep one row for it.", quote(name), first))
	}
	r.rows[name] = row.Number
	if queue != math.Trunc(queue) || queue < 0 || queue > maxQueue {
		return r.table.Error(schema.InvalidCell, row, "Invalid queue",
			fmt.Sprintf("The queue of %s is %s. Write how many patients wait, as a whole number from 0 to 10,000,000.", quote(name), cell.shown()))
	}
	r.sum += queue
	r.queues[name] = config.Optional{Value: int(queue), Set: true, Range: r.table.file.at(row.line)}
	return nil
}
