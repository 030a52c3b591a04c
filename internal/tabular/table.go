package tabular

import (
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/internal/names"
	"github.com/otsp/otsp/schema"
)

// headerDepth is how many rows may stand above the header.
const headerDepth = 100

// Cell is one value of a table.
type Cell struct {
	raw  string
	kind cellKind
}

// cellKind says how a workbook stored a cell. Every cell of a CSV file is text.
type cellKind uint8

const (
	textKind cellKind = iota
	numberKind
	dateKind
)

// Text returns the cell without the spaces and invisible characters around it.
func (c Cell) Text() string {
	return strings.TrimFunc(c.raw, func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' || r == '\u200B' || r == '\x1A' })
}

// Empty reports whether the cell shows nothing.
func (c Cell) Empty() bool { return c.Text() == "" }

// Quoted returns the cell's text as a message shows it.
func (c Cell) Quoted() string { return quote(c.Text()) }

// shown describes a cell after "is".
func (c Cell) shown() string {
	switch c.Text() {
	case "":
		return "empty"
	case uncalculated:
		return "a formula saved without its result (open the workbook and save it again)"
	}
	return c.Quoted()
}

func quote(text string) string {
	const longest = 60
	if runes := []rune(text); len(runes) > longest {
		text = string(runes[:longest]) + "…"
	}
	return strconv.Quote(text)
}

// Row is one row of a table. Its cells are overwritten by the next row's.
type Row struct {
	// Number is the row's number as a spreadsheet shows it.
	Number int
	Cells  []Cell
	// line differs from Number in text, after a cell with a line end in it.
	line int
}

// At returns the cell in a column, which is empty if the row is short or the column is Absent.
func (r Row) At(column int) Cell {
	if column < 0 || column >= len(r.Cells) {
		return Cell{}
	}
	return r.Cells[column]
}

// Absent stands for a column that a table does not have.
const Absent = -1

func (r Row) filled() (count int) {
	for _, cell := range r.Cells {
		if !cell.Empty() {
			count++
		}
	}
	return count
}

func (r Row) first() Cell {
	return r.At(slices.IndexFunc(r.Cells, func(c Cell) bool { return !c.Empty() }))
}

func (r Row) isComment() bool {
	return r.filled() == 1 && strings.HasPrefix(r.first().Text(), "# ")
}

func (r Row) texts() []string {
	texts := make([]string, len(r.Cells))
	for i, cell := range r.Cells {
		texts[i] = strings.Clone(cell.Text())
	}
	return texts
}

// totalLabel matches the words of "Grand total" or "Total cases: 120", but not of "Total knee replacement".
var totalLabel = regexp.MustCompile(`^(grand |overall |sub )?(totals?|totais|totale|subtotal|sum|soma|suma|summe|gesamt|gesamtergebnis)` +
	`( (geral|general|of|all|cases|patients|waiting|queue|blocks|minutes|rows|\d+))*$`)

// IsTotal reports whether the cell labels a sum of other rows.
func (c Cell) IsTotal() bool { return totalLabel.MatchString(strings.Join(Words(c.raw), " ")) }

// IsTotal reports whether any cell labels the row as a sum. Ask only about rows that are not valid data.
func (r Row) IsTotal() bool { return slices.ContainsFunc(r.Cells, Cell.IsTotal) }

// Layout judges a row as the header of the table that is wanted: how many of the expected columns it
// names, and whether those are enough.
type Layout func(headers []string) (found int, complete bool)

// Table is the rows under a header.
type Table struct {
	Headers []string

	file    *File
	grid    grid
	header  Row
	options Options
	// found and complete are the layout's verdict on the header.
	found    int
	complete bool
}

// Table finds the separator or sheet, and the header row, that suit a layout best. Where nothing suits, it
// returns the likeliest table, so that the caller can say which column is missing.
func (f *File) Table(options Options, layout Layout) (*Table, *hcl.Diagnostic) {
	grids, diagnostic := f.grids(options.Sheet)
	if diagnostic != nil {
		return nil, diagnostic
	}
	var best *Table
	var fault error
	var suitable []string
	for _, g := range grids {
		t, err := f.findHeader(g, options, layout)
		if err != nil && f.book != nil {
			return nil, f.fault(err)
		}
		if fault == nil {
			fault = err
		}
		if t != nil && t.complete {
			suitable = append(suitable, quote(g.sheet))
		}
		if t != nil && t.beats(best) {
			best = t
		}
	}
	switch {
	case f.book != nil && len(suitable) > 1:
		return nil, schema.AmbiguousSheet.Error(f.at(0), "Several sheets hold such a table",
			fmt.Sprintf("The sheets %s all have the columns needed. Choose one with --sheet, or gather their rows on one sheet.", names.List(suitable, "and")))
	case fault != nil && (best == nil || best.header.filled() < 2):
		return nil, f.fault(fault)
	case best == nil:
		return nil, schema.EmptyTable.Error(f.at(0), "Empty table",
			fmt.Sprintf("%s has nothing in its first %d rows. It needs a header row with the data below it.", f.path, headerDepth))
	}
	return best, nil
}

func (f *File) grids(sheet string) ([]grid, *hcl.Diagnostic) {
	switch {
	case f.book == nil: // One --sheet serves all the files of a command, so text ignores it.
		return f.textGrids(), nil
	case sheet == "":
		return slices.DeleteFunc(slices.Clone(f.book.sheets), func(g grid) bool { return g.hidden }), nil
	}
	if g, found := f.sheet(sheet); found {
		return []grid{g}, nil
	}
	known := make([]string, len(f.book.sheets))
	for i, g := range f.book.sheets {
		known[i] = g.sheet
	}
	return nil, schema.UnknownSheet.Error(f.at(0), "Unknown sheet",
		fmt.Sprintf("%s has no sheet %s. %s", f.path, quote(sheet), names.Suggest(sheet, known)))
}

func (f *File) sheet(name string) (grid, bool) {
	if f.book != nil {
		for _, key := range []func(string) string{names.NFC, names.Fold} {
			if i := slices.IndexFunc(f.book.sheets, func(g grid) bool { return key(g.sheet) == key(name) }); i >= 0 {
				return f.book.sheets[i], true
			}
		}
	}
	return grid{}, false
}

func (f *File) findHeader(g grid, options Options, layout Layout) (best *Table, err error) {
	for row, err := range g.rows {
		if err != nil || row.Number > headerDepth+1 {
			return best, err
		}
		if row.filled() == 0 {
			continue
		}
		row.Cells = slices.Clone(row.Cells)
		t := &Table{Headers: row.texts(), file: f, grid: g, header: row, options: options}
		if t.found, t.complete = layout(t.Headers); !t.complete && slices.ContainsFunc(row.Cells, Cell.isDate) {
			t.found = -1 // This is data, whatever words it holds.
		}
		if t.beats(best) {
			best = t
		}
		if t.complete {
			break
		}
	}
	return best, nil
}

func (t *Table) beats(other *Table) bool {
	switch {
	case other == nil:
		return true
	case t.complete != other.complete:
		return t.complete
	case (t.header.filled() > 1) != (other.header.filled() > 1):
		return t.header.filled() > 1 // A title may well hold a column's name.
	case t.found != other.found:
		return t.found > other.found
	}
	return t.header.filled() > other.header.filled()
}

// Sheet names the table's sheet. It is empty for text.
func (t *Table) Sheet() string { return t.grid.sheet }

// Rows streams the rows under the header, leaving out empty ones and repeats of the header. A diagnostic
// ends them. Every call starts afresh, also while another is under way.
func (t *Table) Rows() iter.Seq2[Row, *hcl.Diagnostic] {
	return t.rows(func(row Row) Row { return row })
}

// rows lets prepare see every row, also those that are left out.
func (t *Table) rows(prepare func(Row) Row) iter.Seq2[Row, *hcl.Diagnostic] {
	return func(yield func(Row, *hcl.Diagnostic) bool) {
		for row, err := range t.grid.rows {
			switch row = prepare(row); {
			case err != nil:
				yield(row, t.file.fault(err))
				return
			case row.Number <= t.header.Number || row.first().Empty() || t.repeatsHeader(row):
			case t.file.book == nil && len(row.Cells) > len(t.Headers) && (Row{Cells: row.Cells[len(t.Headers):]}).filled() > 0:
				yield(row, t.Error(schema.RaggedRow, row, "Row has more cells than the header",
					fmt.Sprintf("It has %d cells under %d headers, so its values may stand in the wrong columns. Put quotation marks around any value that holds the separator.", len(row.Cells), len(t.Headers))))
				return
			case !yield(row, nil):
				return
			}
		}
	}
}

func (t *Table) repeatsHeader(row Row) bool {
	for i, header := range t.Headers {
		if row.At(i).Text() != header {
			return false
		}
	}
	return true
}

// Header returns the header row.
func (t *Table) Header() Row { return t.header }

// Range returns the place of a row.
func (t *Table) Range(row Row) hcl.Range { return t.file.at(row.line) }

// Error reports a fault in a row.
func (t *Table) Error(code schema.Code, row Row, summary, detail string) *hcl.Diagnostic {
	return code.Error(t.Range(row), summary, t.locate(row, detail))
}

// Warning reports a doubt about a row.
func (t *Table) Warning(code schema.Code, row Row, summary, detail string) *hcl.Diagnostic {
	return code.Warning(t.Range(row), summary, t.locate(row, detail))
}

// locate adds what a range cannot say: the sheet, or a row number that is not the line's.
func (t *Table) locate(row Row, detail string) string {
	switch {
	case t.Sheet() != "":
		return fmt.Sprintf("Sheet %s, row %d: %s", quote(t.Sheet()), row.Number, detail)
	case row.Number != row.line:
		return fmt.Sprintf("Row %d: %s", row.Number, detail)
	}
	return detail
}

// name returns a cell as the name that was written, spaces included, since an exact match wins.
func (t *Table) name(cell Cell) string {
	if t.file.book == nil {
		return unguard(cell.raw)
	}
	return cell.raw
}
