package config

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/internal/expr"
	"github.com/otsp/otsp/internal/names"
	"github.com/otsp/otsp/schema"
)

// vocabulary is the known names of one kind. It gathers the uses of each unknown name into one error, since
// a single misspelt or missing declaration explains them all.
type vocabulary struct {
	d    *decoder
	code schema.Code
	// kind is the noun, and lack the start of the sentence that reports a name.
	kind, lack string
	names      []string
	index      map[string]int
	// partial says that some names were lost to an error, so no name can be called unknown.
	partial bool
	missing map[string][]hcl.Range
}

func (d *decoder) newVocabulary(code schema.Code, kind, lack string) *vocabulary {
	return &vocabulary{d: d, code: code, kind: kind, lack: lack, index: map[string]int{}, missing: map[string][]hcl.Range{}}
}

// labels returns the vocabulary of a type of block, numbered as the blocks are.
func (d *decoder) labels(code schema.Code, blockType string, blocks []*block) *vocabulary {
	v := d.newVocabulary(code, blockType, "No "+blockType+" is named")
	v.partial = d.unnamed[blockType]
	for _, b := range blocks {
		v.add(b.name)
	}
	return v
}

func (v *vocabulary) add(list ...string) {
	for _, name := range list {
		if _, known := v.index[name]; !known {
			v.index[name] = len(v.names)
			v.names = append(v.names, name)
		}
	}
}

// find returns the position of a name, and notes the use of an unknown one.
func (v *vocabulary) find(name string, at hcl.Range) (int, bool) {
	i, found := v.index[name]
	if !found && !v.partial && !v.d.excused[name] {
		v.missing[name] = append(v.missing[name], at)
	}
	return i, found
}

func (v *vocabulary) unknown() hcl.Diagnostics {
	var diags hcl.Diagnostics
	missing := slices.Sorted(maps.Keys(v.missing))
	for _, name := range missing[:min(len(missing), maxErrors)] {
		uses := v.missing[name]
		slices.SortFunc(uses, compareRanges)
		detail := fmt.Sprintf("%s %q. %s", v.lack, name, v.advice(name))
		if others := otherPlaces(uses); others != "" {
			detail += " It is also used at " + others + "."
		}
		diag := v.code.Error(uses[0], "Unknown "+v.kind, detail)
		if uses[0].Filename == "" {
			diag.Summary += " on the command line"
		}
		diags = append(diags, diag)
	}
	return diags
}

func (v *vocabulary) advice(name string) string {
	if parts := strings.Split(name, ","); len(parts) > 1 {
		if _, known := v.index[strings.TrimSpace(parts[0])]; known {
			return `Give each name quotes of its own, as in ["a", "b"].`
		}
	}
	advice := names.Suggest(name, v.names)
	switch {
	case advice == "":
		return "None is declared, so declare it first."
	case strings.ContainsAny(name+advice, "\u00a0\u202f") || strings.Contains(advice, `\u00a0`):
		return advice + ` One of the two holds a non-breaking space (\u00a0); retype it as an ordinary one.`
	}
	return advice
}

// otherPlaces lists the lines of all uses but the first.
func otherPlaces(uses []hcl.Range) string {
	const shown = 3
	uses = slices.CompactFunc(slices.Clone(uses), func(a, b hcl.Range) bool {
		return a.Filename == b.Filename && a.Start.Line == b.Start.Line
	})[1:]
	var places []string
	for _, at := range uses[:min(len(uses), shown)] {
		places = append(places, expr.Place(at))
	}
	if len(uses) > shown {
		places = append(places, counted(len(uses)-shown, "other place"))
	}
	return names.List(places, "and")
}
