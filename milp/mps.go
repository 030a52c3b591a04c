package milp

import (
	"bufio"
	"fmt"
	"io"
)

// WriteMPS writes the problem in free MPS format, with the rows, columns and names of WriteLP.
//
// The file always minimises: a maximised objective is negated, and a comment says so. The OBJSENSE
// extension is no way out, as GLPK refuses it and CBC 2.10 reads it and minimises all the same.
func (p *Problem) WriteMPS(w io.Writer) error {
	model, err := p.portable()
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	sign := 1.0
	if p.Maximize {
		sign = -1
		fmt.Fprintf(out, "* %s is maximised. MPS files minimise, so it is negated here, and so is its optimum.\n", model.objectiveName)
	}
	for _, comment := range model.comments {
		fmt.Fprintln(out, "*", commentText(comment))
	}
	// Without FREE, CBC guesses line by line whether fields are in fixed positions.
	fmt.Fprintf(out, "NAME %s FREE\nROWS\n N %s\n", model.name, model.objectiveName)
	for _, row := range model.rows {
		fmt.Fprintf(out, " %s %s\n", row.relation, row.name)
	}
	model.writeColumns(out, sign)
	fmt.Fprint(out, "RHS\n")
	for _, row := range model.rows {
		if row.side != 0 {
			fmt.Fprintf(out, " RHS %s %s\n", row.name, number(row.side))
		}
	}
	model.writeSection(out, "BOUNDS", mpsBounds)
	fmt.Fprint(out, "ENDATA\n")
	return out.Flush()
}

func (p *portable) writeColumns(out *bufio.Writer, sign float64) {
	type entry struct {
		row  int
		coef float64
	}
	entries := make([][]entry, len(p.columns))
	for i, row := range p.rows {
		for _, term := range row.terms {
			if term.Coef != 0 {
				entries[term.Col] = append(entries[term.Col], entry{i, term.Coef})
			}
		}
	}
	fmt.Fprint(out, "COLUMNS\n")
	for i, column := range p.columns {
		if column.Integer && (i == 0 || !p.columns[i-1].Integer) {
			fmt.Fprint(out, " MARKER 'MARKER' 'INTORG'\n")
		}
		if column.cost != 0 || !column.inRow {
			fmt.Fprintf(out, " %s %s %s\n", column.name, p.objectiveName, number(sign*column.cost))
		}
		for _, e := range entries[i] {
			fmt.Fprintf(out, " %s %s %s\n", column.name, p.rows[e.row].name, number(e.coef))
		}
		if column.Integer && (i == len(p.columns)-1 || !p.columns[i+1].Integer) {
			fmt.Fprint(out, " MARKER 'MARKER' 'INTEND'\n")
		}
	}
}

// mpsBounds leaves no bound to a default but a lower one of 0, since readers differ on the default
// upper bound of an integer column and on what a lone negative upper bound does to the lower one.
func mpsBounds(c *portableColumn) string {
	lower, upper := "MI BOUND "+c.name, "PL BOUND "+c.name
	if finite(c.Lower) {
		lower = "LO BOUND " + c.name + " " + number(c.Lower)
	}
	if finite(c.Upper) {
		upper = "UP BOUND " + c.name + " " + number(c.Upper)
	}
	switch {
	case c.Lower == c.Upper:
		return "FX BOUND " + c.name + " " + number(c.Lower)
	case !finite(c.Lower) && !finite(c.Upper):
		return "FR BOUND " + c.name
	case c.Lower == 0 && !finite(c.Upper) && !c.Integer:
		return ""
	case c.Lower == 0:
		return upper
	default:
		return lower + "\n " + upper
	}
}
