package config

import (
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/internal/expr"
	"github.com/otsp/otsp/internal/names"
	"github.com/otsp/otsp/schema"
)

// lint warns of what is legal but probably wrong in a hospital without errors.
func (d *decoder) lint() {
	d.lintUnused()
	d.lintShortages()
	d.lintSimilarNames("theatre")
	d.lintSimilarNames("subspecialty")
	d.lintPolicies()
	if !slices.Contains(d.h.Calendar.Closed, false) {
		d.warn(schema.UnusableTheatre, d.root.single("calendar").rangeOf("closed"), "Hospital is never open",
			"closed covers the whole cycle, from %s to %s, so no block can be given.", d.h.Calendar.Start, d.h.Calendar.End)
		return
	}
	d.lintTheatres()
	d.lintStaff()
}

func (d *decoder) lintUnused() {
	unused := slices.DeleteFunc(slices.Collect(maps.Values(d.named)), func(n *namedValue) bool { return n.uses > 0 })
	slices.SortFunc(unused, func(a, b *namedValue) int { return compareRanges(a.at, b.at) })
	for i, n := range unused {
		if i == maxErrors {
			d.warn(schema.UnusedLocal, n.at, "More unused values", "From here on, nothing reads %d more. Use them or remove them.", len(unused)-i)
			break
		}
		if n.block != nil {
			d.warn(schema.UnusedVariable, n.at, "Unused variable", "Nothing reads %s, so setting it changes nothing. Use it or remove it.", n.reference())
		} else {
			d.warn(schema.UnusedLocal, n.at, "Unused local value", "Nothing reads %s. Use it or remove it.", n.reference())
		}
	}
	objectives := map[schema.LevelName]*Objective{}
	for i := range d.h.Objectives {
		objectives[d.h.Objectives[i].Name] = &d.h.Objectives[i]
	}
	// What the files' own order uses is not unused because one run overrides it.
	used := slices.Clone(d.writtenOrder)
	for _, level := range d.h.Hierarchy.Levels {
		used = append(used, level.Name)
	}
	for i := 0; i < len(used); i++ {
		if o := objectives[used[i]]; o != nil {
			delete(objectives, o.Name)
			for _, member := range o.Combine {
				used = append(used, member.Name)
			}
		}
	}
	for _, o := range objectives {
		d.warn(schema.UnusedObjective, o.Range, "Unused objective",
			"The order never names %q, so it has no effect on the plan. Add it to the hierarchy's order, or remove it.", o.Name)
	}
}

func (d *decoder) lintShortages() {
	levels := d.h.Hierarchy.Levels
	for _, shortage := range []schema.LevelName{schema.AnaesthetistShortage, schema.TeamShortage} {
		at := slices.IndexFunc(levels, func(l Level) bool {
			return slices.ContainsFunc(l.Terms, func(t Term) bool { return t.Name == shortage })
		})
		if at < 0 || shortage == schema.AnaesthetistShortage && len(d.h.Anaesthetists) == 0 {
			continue
		}
		if above := slices.IndexFunc(levels[:at], maximises); above >= 0 {
			d.warn(schema.ShortageRankedLow, d.orderPlaces[at], "Staff shortage ranked below a maximised level",
				"%s comes after %s, so the plan will book staff who do not exist wherever that gains a block. "+
					"Move it before %[2]s, or leave it out of the order to make it a hard limit.", shortage, levels[above].Name)
		}
	}
}

func maximises(level Level) bool {
	return level.Sense == schema.Maximize || slices.ContainsFunc(level.Terms, func(t Term) bool { return t.Weight < 0 })
}

func (d *decoder) lintSimilarNames(blockType string) {
	first := map[string]*block{}
	for _, b := range d.root.blocks[blockType] {
		key := names.Fold(b.name)
		if other := first[key]; other != nil {
			d.warn(schema.SimilarNames, b.labelAt, "Names that look alike",
				"%q and %q at %s differ only in letter case, accents or spaces, and are planned as two. Merge them, or rename one.",
				b.name, other.name, expr.Place(other.at))
		} else {
			first[key] = b
		}
	}
}

func (d *decoder) lintPolicies() {
	for i, b := range d.root.blocks["subspecialty"] {
		for _, nested := range b.spec.Blocks {
			if policy := b.single(nested.Type); policy.declared() && d.h.Subspecialties[i].Workload == nil {
				d.warn(schema.UnusedPolicy, policy.at, "Policy without a workload",
					"%q has no workload, so its %s block has no effect. Add workload %[1]q { ... }, or remove the block.", b.name, nested.Type)
			}
		}
	}
}

func (d *decoder) lintTheatres() {
	for t, b := range d.root.blocks["theatre"] {
		suits := false
		for s := 0; s < len(d.h.Subspecialties) && !suits; s++ {
			suits = d.h.Subspecialties[s].Compatibility.Theatres[t]
		}
		if !suits {
			d.warn(schema.UnusableTheatre, b.at, "Theatre that nobody can use",
				"No subspecialty is compatible with %q, so it will stand empty. Add it to the theatres of a compatibility block, or remove it.", b.name)
		} else if !slices.Contains(d.h.Theatres[t].Open, true) {
			d.warn(schema.UnusableTheatre, b.at, "Theatre is never open",
				"%q has no open block from %s to %s. Check its open and closed times.", b.name, d.h.Calendar.Start, d.h.Calendar.End)
		}
	}
}

func (d *decoder) lintStaff() {
	h := d.h
	// usable reports whether the staff are ever there when one of the theatres, or any for nil, is open.
	usable := func(staff *Staff, theatres []bool) bool {
		for t := range h.Theatres {
			if theatres != nil && !theatres[t] {
				continue
			}
			for slot, open := range h.Theatres[t].Open {
				if open && (staff == nil || staff.Available[slot] > 0) {
					return true
				}
			}
		}
		return false
	}
	unusable := func(at hcl.Range, kind, name, theatres string) {
		d.warn(schema.UnusableStaff, at, "Staff who can never operate",
			"From %s to %s, the %s %q is never available while %s is open. Check its available and leave times.",
			h.Calendar.Start, h.Calendar.End, kind, name, theatres)
	}
	for i := range h.Anaesthetists {
		if pool := &h.Anaesthetists[i]; !usable(pool, nil) && usable(nil, nil) {
			unusable(pool.Range, "pool", pool.Name, "a theatre")
		}
	}
	for i := range h.Subspecialties {
		s := &h.Subspecialties[i]
		if !slices.Contains(s.Compatibility.Theatres, true) {
			d.warn(schema.NoCompatibleTheatre, s.Compatibility.Range, "No compatible theatre",
				"No theatre is both listed for %q and has all that it requires, so it can get no block.", s.Name)
			continue
		}
		for j := range s.Teams {
			if team := &s.Teams[j]; !usable(team, s.Compatibility.Theatres) && usable(nil, s.Compatibility.Theatres) {
				unusable(team.Range, "team", team.Name, "one of its theatres")
			}
		}
	}
}
