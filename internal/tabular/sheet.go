package tabular

import (
	"encoding/xml"
	"errors"
	"fmt"
	"iter"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// uncalculated stands in a cell whose formula was saved without its result.
const uncalculated = "#UNCALCULATED"

var errStop = errors.New("no more rows are wanted")

// sheetReader turns the tokens of a worksheet into rows.
type sheetReader struct {
	book  *workbook
	yield func(Row, error) bool
	row   Row
	// size counts the bytes of the row, and cells the cells of all rows so far.
	size, cells int

	// These describe the cell being read.
	column           int
	kind, style      string
	value            richText
	formula, hasData bool
}

func (w *workbook) sheetRows(part string) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		reader := &sheetReader{book: w, yield: yield}
		if err := w.tokens(part, reader.token); err != nil && !errors.Is(err, errStop) {
			yield(Row{}, err)
		}
	}
}

func (r *sheetReader) token(token xml.Token) error {
	switch token := token.(type) {
	case xml.StartElement:
		if err := r.start(token); err != nil {
			return err
		}
	case xml.EndElement:
		switch token.Name.Local {
		case "c":
			return r.endCell()
		case "row":
			if r.cells += len(r.row.Cells); r.cells > maxCells {
				return sizeError("a sheet spans more than 250 million cells")
			}
			if !r.yield(r.row, nil) {
				return errStop
			}
		}
	}
	return r.value.add(token)
}

func (r *sheetReader) start(e xml.StartElement) error {
	switch e.Name.Local {
	case "row":
		number, _ := strconv.Atoi(attribute(e, "r")) // Rows and cells may leave their position out.
		if number = max(number, r.row.Number+1); number > maxRows {
			return errTooManyRows
		}
		r.row, r.column, r.size = Row{Number: number, line: number, Cells: r.row.Cells[:0]}, -1, 0
	case "c":
		if column, _, ok := position(attribute(e, "r")); ok {
			r.column = column
		} else {
			r.column++
		}
		if r.column >= maxColumns {
			return errWideRow
		}
		r.kind, r.style, r.formula, r.hasData = attribute(e, "t"), attribute(e, "s"), false, false
		r.value.take()
	case "f":
		r.formula = true
	case "v", "is":
		r.hasData = true
	}
	return nil
}

func (r *sheetReader) endCell() (err error) {
	cell := Cell{raw: r.value.take()}
	switch {
	case cell.raw == "" && r.formula && (!r.hasData || r.kind != "str"):
		cell.raw = uncalculated
	case cell.raw == "" || r.column < 0:
		return nil
	case r.kind == "s":
		cell.raw, err = r.book.sharedText(cell.raw)
	case r.kind == "b":
		cell.raw = strings.ToUpper(strconv.FormatBool(cell.raw != "0"))
	case r.kind == "" || r.kind == "n":
		cell = r.book.numberCell(cell.raw, r.style)
	}
	if r.size += len(cell.raw); r.size > maxRowSize {
		return errWideRow
	}
	for len(r.row.Cells) <= r.column {
		r.row.Cells = append(r.row.Cells, Cell{})
	}
	r.row.Cells[max(r.column, 0)] = cell
	return err
}

// numberCell spells out dates and times, so that they are parsed like those of any other table.
func (w *workbook) numberCell(text, style string) Cell {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return Cell{raw: text}
	}
	format := plainNumber
	if index, _ := strconv.Atoi(style); index >= 0 && index < len(w.formats) {
		format = w.formats[index]
	}
	if format == plainNumber || value < -longestElapsed || value > lastSerial {
		return Cell{raw: text, kind: numberKind}
	}
	if value < longestElapsed {
		seconds, sign := int(math.Round(math.Abs(value)*24*60*60)), ""
		if value < 0 {
			sign = "-"
		}
		return Cell{raw: fmt.Sprintf("%s%d:%02d:%02d", sign, seconds/3600, seconds/60%60, seconds%60)}
	}
	moment := fromSerial(value, w.date1904)
	if format == dateOnly && moment.Clock == 0 {
		return Cell{raw: moment.Date.String(), kind: dateKind}
	}
	return Cell{raw: moment.Date.Time().Add(moment.Clock).Format(time.DateTime), kind: dateKind}
}

// longestElapsed, in days, parts lengths of time from dates, which a workbook stores alike.
const longestElapsed = 366

// numberFormat says how a workbook shows a number.
type numberFormat uint8

const (
	plainNumber numberFormat = iota
	dateOnly
	withTime
)

// builtInFormat follows the table of ECMA-376, part 1, 18.8.30.
func builtInFormat(id string) numberFormat {
	switch n, _ := strconv.Atoi(id); {
	case 18 <= n && n <= 22, 32 <= n && n <= 35, 45 <= n && n <= 47:
		return withTime
	case 14 <= n && n <= 17, 27 <= n && n <= 36, 50 <= n && n <= 58:
		return dateOnly
	}
	return plainNumber
}

// formatLiterals matches what a format code shows as it stands, and its colours, conditions and locales.
var formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]hms][^\]]*\]|\[magenta\]|general|standard`)

func customFormat(code string) numberFormat {
	switch code = formatLiterals.ReplaceAllString(strings.ToLower(code), ""); {
	case strings.ContainsAny(code, "hs"):
		return withTime
	case strings.ContainsAny(code, "dmy"):
		return dateOnly
	}
	return plainNumber
}

// position reads a reference such as "AB12". Columns count from 0 and rows from 1.
func position(reference string) (column, row int, ok bool) {
	letters := 0
	for ; letters < min(len(reference), 4) && 'A' <= reference[letters] && reference[letters] <= 'Z'; letters++ {
		column = 26*column + int(reference[letters]-'A') + 1
	}
	row, err := strconv.Atoi(reference[letters:])
	return column - 1, row, letters > 0 && err == nil
}

// span is a range of merged cells, ends included. Only its first cell holds the value.
type span struct{ top, left, bottom, right int }

func (w *workbook) sheetSpans(part string) ([]span, error) {
	var spans []span
	err := w.tokens(part, func(token xml.Token) error {
		if e, ok := token.(xml.StartElement); ok && e.Name.Local == "mergeCell" {
			first, last, _ := strings.Cut(attribute(e, "ref"), ":")
			left, top, starts := position(first)
			right, bottom, ends := position(last)
			if starts && ends {
				spans = append(spans, span{top, left, bottom, right})
			}
		}
		if len(spans) > maxRows {
			return errTooManyRows
		}
		return nil
	})
	return spans, err
}
