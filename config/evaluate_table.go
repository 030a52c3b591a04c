package config

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"github.com/otsp/otsp/internal/expr"
	"github.com/otsp/otsp/internal/names"
	"github.com/otsp/otsp/schema"
)

// maxCells bounds the tables of all rules and objectives together.
const maxCells = 8 * schema.MaxPairs

// evaluation is one call of Hospital.Evaluate. It changes nothing in the hospital, which others share.
type evaluation struct {
	h         *Hospital
	demand    []Demand
	evaluator *expr.Evaluator
	// objects holds the values of each axis, built when first read.
	objects [axes][]cty.Value
	cells   int
	// spent says that a limit was reached, which ends the evaluation.
	spent bool
}

// assignment holds an index on each axis.
type assignment [axes]int

func (e *evaluation) count(a axis) int {
	return [axes]int{len(e.h.Theatres), len(e.h.Subspecialties), len(e.h.Calendar.Days), len(e.h.Calendar.Shifts)}[a]
}

func (e *evaluation) object(a axis, i int) cty.Value {
	if e.objects[a] == nil {
		e.objects[a] = make([]cty.Value, e.count(a))
		for j := range e.objects[a] {
			e.objects[a][j] = cty.ObjectVal(e.attributes(a, j))
		}
	}
	return e.objects[a][i]
}

func (e *evaluation) attributes(a axis, i int) map[string]cty.Value {
	number := func(n int) cty.Value { return cty.NumberIntVal(int64(n)) }
	switch a {
	case theatreAxis:
		t := &e.h.Theatres[i]
		return map[string]cty.Value{"name": cty.StringVal(t.Name), "tags": tuple(t.Tags), "equipment": tuple(t.Equipment), "data": t.Data}
	case subspecialtyAxis:
		s, demand := &e.h.Subspecialties[i], e.demand[i]
		queue := cty.NullVal(cty.Number)
		if demand.Queue.Set {
			queue = number(demand.Queue.Value)
		}
		return map[string]cty.Value{
			"name": cty.StringVal(s.Name), "tags": tuple(s.Tags), "data": s.Data,
			"priority": cty.BoolVal(s.Priority), "anaesthetist": cty.BoolVal(s.Anaesthetist),
			"queue": queue, "min_blocks": number(demand.MinBlocks), "max_blocks": number(demand.MaxBlocks),
		}
	case dayAxis:
		day := e.h.Calendar.Days[i]
		return map[string]cty.Value{
			"date": cty.StringVal(day.Date.String()), "weekday": cty.StringVal(weekdayNames[day.Date.Weekday()]), "week": number(day.Week),
		}
	}
	return map[string]cty.Value{"name": cty.StringVal(e.h.Calendar.Shifts[i].Name)}
}

// tuple has the type of a list written in brackets, so that the two can be equal.
func tuple(texts []string) cty.Value {
	values := make([]cty.Value, len(texts))
	for i, text := range texts {
		values[i] = cty.StringVal(text)
	}
	return cty.TupleVal(values)
}

// describe names the objects of an assignment on the axes that are read.
func (e *evaluation) describe(at assignment, reads uint) string {
	var parts []string
	for a := range axes {
		if reads&(1<<a) != 0 {
			attribute := usualAttribute(objectNames[a])
			name := e.object(a, at[a]).GetAttr(attribute[len(objectNames[a])+1:])
			parts = append(parts, fmt.Sprintf("%s is %q", attribute, name.AsString()))
		}
	}
	return names.List(parts, "and")
}

// classes numbers the objects of one axis so that those with one number are alike.
type classes struct {
	of    []int32
	count int
}

func (e *evaluation) oneClass(a axis) classes { return classes{make([]int32, e.count(a)), 1} }

// split refines the classes so that objects with different keys are apart.
func split[K comparable](c classes, key func(i int) K) classes {
	type pair struct {
		class int32
		key   K
	}
	numbers := numbering[pair]{}
	refined := make([]int32, len(c.of))
	for i, class := range c.of {
		refined[i] = numbers.of(pair{class, key(i)})
	}
	return classes{refined, len(numbers)}
}

// numbering gives keys the numbers from 0 in the order in which they are first seen.
type numbering[K comparable] map[K]int32

func (n numbering[K]) of(key K) int32 {
	number, seen := n[key]
	if !seen {
		number = int32(len(n))
		n[key] = number
	}
	return number
}

// classify sorts the objects of an axis by the values of the formula's parts that read them.
func (e *evaluation) classify(f *formula, a axis) (c classes, problem *hcl.Diagnostic) {
	if c = e.oneClass(a); len(f.parts[a]) == 0 {
		return c, nil
	}
	objects := map[string]cty.Value{}
	return split(c, func(i int) string {
		objects[objectNames[a]] = e.object(a, i)
		var key strings.Builder
		for _, part := range f.parts[a] {
			if problem != nil {
				break
			}
			// An error is a value like any other here. It counts only if the whole expression meets it.
			v, diags := e.evaluator.Value(part, objects)
			if diags != nil && schema.CodeOf(diags[0]) == schema.LimitExceeded {
				problem, e.spent = diags[0], true
			}
			key.WriteString(expr.Format(v))
			key.WriteByte(0)
		}
		return key.String()
	}), problem
}

// grid numbers the cells of a table: each class of open blocks with each class of subspecialties.
type grid struct {
	slots int
	// rows is indexed by theatre and slot, and is -1 for a closed block.
	rows    []int32
	columns classes
}

func (g *grid) at(theatre int, slot Slot, subspecialty int) int {
	row := g.rows[theatre*g.slots+int(slot)]
	if row < 0 {
		return -1
	}
	return int(row)*g.columns.count + int(g.columns.of[subspecialty])
}

// span is a set of assignments, as far as a group's subject needs to know it.
type span struct {
	first assignment
	// mixed has a bit for each axis on which some differ from the first.
	mixed uint
}

func (s *span) add(other span) {
	s.mixed |= other.mixed
	for a := range axes {
		if s.first[a] != other.first[a] {
			s.mixed |= 1 << a
		}
	}
}

// table evaluates some formulas over the cells that they can tell apart together.
type table struct {
	grid
	e                     *evaluation
	rowSpans, columnSpans []span
	memos                 map[*formula]*memo
}

// memo holds a formula's results. It has cells of its own, each of which covers one or more of the table's.
type memo struct {
	rows, columns classes
	// results is indexed by the formula's cells, and is nil for one that has not been needed.
	results []*result
	// shared keeps equal results once.
	shared map[result]*result
}

func (e *evaluation) newTable(at hcl.Range, formulas ...*formula) (*table, *hcl.Diagnostic) {
	formulas = slices.DeleteFunc(formulas, func(f *formula) bool { return f == nil })
	own := make([][axes]classes, len(formulas))
	var joint [axes]classes
	for a := range axes {
		joint[a] = e.oneClass(a)
		for i, f := range formulas {
			var problem *hcl.Diagnostic
			if own[i][a], problem = e.classify(f, a); problem != nil {
				return nil, problem
			}
			if own[i][a].count > 1 {
				joint[a] = split(joint[a], func(object int) int32 { return own[i][a].of[object] })
			}
		}
	}
	t := &table{e: e, memos: map[*formula]*memo{}}
	t.layOut(joint)
	if e.cells += len(t.rows) + t.size()*max(len(formulas)/2, 1); e.cells > maxCells {
		e.spent = true
		return nil, schema.LimitExceeded.Error(at, "Rules too large", fmt.Sprintf(
			"The limit is %s combinations told apart by all rules and objectives together. Merge rules, or let them read less.", expr.Thousands(maxCells)))
	}
	for i, f := range formulas {
		t.memos[f] = t.newMemo(own[i])
	}
	return t, nil
}

func (t *table) layOut(joint [axes]classes) {
	h := t.e.h
	t.slots, t.columns = h.Calendar.Slots(), joint[subspecialtyAxis]
	t.rows = make([]int32, 0, len(h.Theatres)*t.slots)
	rowOf := slices.Repeat([]int32{-1}, joint[theatreAxis].count*joint[dayAxis].count*joint[shiftAxis].count)
	for theatre := range h.Theatres {
		for slot, open := range h.Theatres[theatre].Open {
			if !open {
				t.rows = append(t.rows, -1)
				continue
			}
			day, shift := h.Calendar.Split(Slot(slot))
			here := span{first: assignment{theatreAxis: theatre, dayAxis: day, shiftAxis: shift}}
			row := &rowOf[blockClass(&joint, here.first)]
			if *row < 0 {
				*row, t.rowSpans = int32(len(t.rowSpans)), append(t.rowSpans, here)
			}
			t.rowSpans[*row].add(here)
			t.rows = append(t.rows, *row)
		}
	}
	for subspecialty, column := range t.columns.of {
		here := span{first: assignment{subspecialtyAxis: subspecialty}}
		if int(column) == len(t.columnSpans) {
			t.columnSpans = append(t.columnSpans, here)
		}
		t.columnSpans[column].add(here)
	}
}

// blockClass combines the classes of an assignment's theatre, day and shift.
func blockClass(c *[axes]classes, at assignment) int {
	class := 0
	for _, a := range [...]axis{theatreAxis, dayAxis, shiftAxis} {
		class = class*c[a].count + int(c[a].of[at[a]])
	}
	return class
}

func (t *table) newMemo(own [axes]classes) *memo {
	m := &memo{
		rows: split(classes{of: make([]int32, len(t.rowSpans))}, func(row int) int { return blockClass(&own, t.rowSpans[row].first) }),
		columns: split(classes{of: make([]int32, len(t.columnSpans))}, func(column int) int32 {
			return own[subspecialtyAxis].of[t.columnSpans[column].first[subspecialtyAxis]]
		}),
		shared: map[result]*result{},
	}
	m.results = make([]*result, m.rows.count*m.columns.count)
	return m
}

func (t *table) size() int { return len(t.rowSpans) * len(t.columnSpans) }

// span returns the assignments of a cell.
func (t *table) span(cell int) span {
	s, column := t.rowSpans[cell/t.columns.count], t.columnSpans[cell%t.columns.count]
	s.first[subspecialtyAxis] = column.first[subspecialtyAxis]
	s.mixed |= column.mixed
	return s
}

// value returns a formula's result in a cell. Equal results are the same pointer.
func (t *table) value(f *formula, cell int) (*result, *hcl.Diagnostic) {
	m := t.memos[f]
	known := &m.results[int(m.rows.of[cell/t.columns.count])*m.columns.count+int(m.columns.of[cell%t.columns.count])]
	if *known == nil {
		r, problem := t.e.evaluate(f, t.span(cell).first)
		if problem != nil {
			return nil, problem
		}
		if m.shared[r] == nil {
			m.shared[r] = &r
		}
		*known = m.shared[r]
	}
	return *known, nil
}

func (e *evaluation) evaluate(f *formula, at assignment) (result, *hcl.Diagnostic) {
	objects := make(map[string]cty.Value, axes)
	for a := range axes {
		if f.reads&(1<<a) != 0 {
			objects[objectNames[a]] = e.object(a, at[a])
		}
	}
	v, diags := e.evaluator.Value(f.syntax, objects)
	if diags == nil {
		r, problem := f.convert(v)
		if problem == nil {
			return r, nil
		}
		diags = hcl.Diagnostics{problem}
	}
	problem := explained(diags[0], e.describe(at, f.reads))
	switch code := schema.CodeOf(problem); {
	case code == schema.LimitExceeded:
		e.spent = true
	case code == schema.UnknownAttribute && f.reads != 0:
		problem.Detail += " Add the value there, leave that case out with where, or give a fallback with try(..., 0)."
	}
	return result{}, problem
}
