package schedule_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/schema"
)

func TestViolationsAreToldInSentences(t *testing.T) {
	ent := sub("ent", "2")
	for name, test := range map[string]struct {
		hospital   string
		rows, want []string
	}{
		"none": {ent, []string{"03-01 morning A1 ent"}, nil},
		"double booking": {ent + sub("eye", "1"), []string{"03-01 morning A1 eye", "03-01 morning A1 ent"}, []string{
			"hard double_booked 1: On Monday 1 March, morning, A1 is booked 2 times: for ent and eye."}},
		"a row twice takes one team": {sub("ent", "1"), []string{"03-01 morning A1 ent", "03-01 morning A1 ent"}, []string{
			"hard double_booked 1: On Monday 1 March, morning, A1 is booked 2 times: for ent and ent."}},
		"closed": {ent, []string{"03-01 afternoon A2 ent", "03-06 morning A1 ent", "03-08 morning A1 ent"}, []string{
			"hard closed 1: ent has A1 on Saturday 6 March, morning, but the hospital does not operate on Saturdays.",
			"hard closed 1: ent has A1 on Monday 8 March, morning, but 2027-03-08 is outside the cycle, which runs from 2027-03-01 to 2027-03-07.",
			"hard closed 1: ent has A2 on Monday 1 March, afternoon, but that theatre is closed then."}},
		"unknown names": {ent, []string{"03-01 night 9 ent"}, []string{
			`hard unknown_name 1: ent has theatre 9 on Monday 1 March, night, but the hospital has no theatre "9" and no shift "night".`}},
		"compatibility": {ent + `compatibility "ent" { theatres = ["A1"] }`, []string{"03-01 morning A2 ent"}, []string{
			"hard compatibility 1: ent has A2 on Monday 1 March, morning, but cannot work in that theatre."}},
		"half a whole day": {sub("ent", "1", "whole_day = true"), []string{"03-02 afternoon A1 ent"}, []string{
			"hard whole_day 1: ent has A1 for only part of Tuesday 2 March, but works only whole days (morning and afternoon)."}},
		"half a pair": {sub("ent", "2", "theatres_at_once = 2"), []string{"03-02 morning A1 ent"}, []string{
			"hard theatres_at_once 1: ent has 1 theatre on Tuesday 2 March, morning, but works in 2 at once."}},
		"bounds, hard first": {sub("ent", "1", "min_blocks = 3", `title = "ENT"`) + sub("eye", "1", "max_blocks = 0"), []string{"03-02 morning A1 eye"}, []string{
			"hard max_blocks 1: eye has 1 block, 1 over its maximum of 0.",
			"soft shortfall 3: ENT has no block, 3 short of its minimum of 3."}},
		"staff": {sub("ent", `["tue"]`) + `anaesthetists "all" { available = 1 }` + "\n" + order("team_shortage"),
			[]string{"03-01 morning A1 ent", "03-01 morning A2 ent"}, []string{
				"hard anaesthetist_shortage 1: The schedule needs 1 more anaesthetist on Monday 1 March, morning: it uses 2, and the rota has 1.",
				"soft team_shortage 2: ent needs 2 more teams on Monday 1 March, morning: it has 2 theatres, and no team on duty."}},
		"a rule met but for rounding": {ent + "rule \"r\" {\nweight = 0.1\nmax = 0.3\n}", []string{"03-01 morning A1 ent", "03-01 morning A2 ent", "03-02 morning A1 ent"}, nil},
		"a rule": {ent + "rule \"beds\" {\ndescription = \"Few beds.\"\nweight = 0.1\nper = [day.date]\nmax = 0.15\n}",
			[]string{"03-01 morning A1 ent", "03-01 morning A2 ent", "03-02 morning A1 ent"}, []string{
				"hard beds 0.05: Rule beds counts 0.2 on Monday 1 March, 0.05 over its maximum of 0.15. Few beds."}},
	} {
		t.Run(name, func(t *testing.T) {
			var got []string
			for _, v := range load(t, week+test.hospital, nil).Score(rows(t, test.rows...)).Violations {
				got = append(got, fmt.Sprintf("%s %s %v: %s", map[bool]string{true: "hard", false: "soft"}[v.Hard], v.Limit, v.Amount, v.Message))
			}
			if diff := cmp.Diff(test.want, got); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestFractionsAddUpAsOnPaper(t *testing.T) {
	in := load(t, week+sub("ent", "1")+`
objective "tenths" { maximize = 0.1 }
objective "nothing" { minimize = day.weekday == "wed" ? -0.3 : day.weekday == "tue" ? 0.2 : 0.1 }
objective "large" { maximize = 100000000.01 }
`+order("tenths", "nothing", "large"), nil)
	got := in.Score(rows(t, "03-01 morning A1 ent", "03-02 morning A1 ent", "03-03 morning A1 ent")).Levels
	if text, want := fmt.Sprint(got), "[0.3 0 3.0000000003e+08]"; text != want {
		t.Errorf("got %s; want %s", text, want)
	}
}

func TestChanges(t *testing.T) {
	// April starts on a Thursday and has five Fridays; March has five Mondays and four Fridays.
	april := `
calendar { start = "2027-04-01" }
theatre "A1" { closed = ["2027-04-20"] }
` + sub("ent", "1") + sub("eye", "1") + order("changes")
	for name, test := range map[string]struct {
		start, end  string
		before, now []string
		want        float64
	}{
		"same dates":                 {"04-01", "04-30", []string{"04-05 morning A1 ent", "04-06 morning A1 ent"}, []string{"04-05 morning A1 ent", "04-06 morning A1 eye", "04-07 morning A1 eye"}, 2},
		"same dates, cycle not said": {"", "", []string{"04-12 morning A1 ent"}, []string{"04-12 morning A1 ent"}, 0},
		"second Monday":              {"03-01", "03-31", []string{"03-08 morning A1 ent"}, []string{"04-12 morning A1 ent"}, 0},
		"first rows are in week two": {"", "", []string{"03-08 morning A1 ent"}, []string{"04-12 morning A1 ent"}, 0},
		"a later month":              {"", "", []string{"06-14 morning A1 ent"}, []string{"04-12 morning A1 ent"}, 0},
		"a cycle out of step":        {"", "", []string{"02-22 morning A1 ent", "03-08 morning A1 eye"}, []string{"04-05 morning A1 ent", "04-19 morning A1 eye"}, 0},
		"overlap goes by date":       {"03-15", "04-14", []string{"04-12 morning A1 ent"}, []string{"04-12 morning A1 ent"}, 0},
		"no fifth Monday now":        {"03-01", "03-31", []string{"03-29 morning A1 ent"}, nil, 0},
		"no fifth Friday before":     {"03-01", "03-31", nil, []string{"04-30 morning A1 ent"}, 1},
		"a block since closed":       {"03-01", "03-31", []string{"03-16 morning A1 ent"}, nil, 1},
		"retired holder":             {"04-01", "04-30", []string{"04-05 morning A1 old"}, []string{"04-05 morning A1 ent"}, 1},
		"theatre, shift, day gone":   {"04-01", "04-30", []string{"04-05 morning B1 ent", "04-05 night A1 ent", "04-03 morning A1 ent"}, nil, 3},
		"a row twice":                {"04-01", "04-30", []string{"04-05 morning B1 ent", "04-05 morning B1 ent"}, nil, 1},
		"holder joined by another":   {"04-01", "04-30", []string{"04-05 morning A1 ent"}, []string{"04-05 morning A1 ent", "04-05 morning A1 eye"}, 1},
	} {
		t.Run(name, func(t *testing.T) {
			previous := &schedule.Previous{Schedule: rows(t, test.before...)}
			if test.start != "" {
				previous.Start, previous.End = date(t, test.start), date(t, test.end)
			}
			if got := load(t, april, previous).Score(rows(t, test.now...)).Levels; !slices.Equal(got, []float64{test.want}) {
				t.Errorf("got %v; want %v", got, test.want)
			}
		})
	}
}

func TestPreviousScheduleErrors(t *testing.T) {
	source := parse(t, week+sub("ent", "1")+`objective "mix" { combine = { changes = 1 } }`+"\n"+order("mix"))
	for want, previous := range map[schema.Code]*schedule.Previous{
		schema.MissingPrevious:      nil,
		schema.PreviousDoubleBooked: {Schedule: rows(t, "03-01 morning A1 ent", "03-02 morning A1 ent", "03-01 morning A1 eye")},
	} {
		if in, diags := newInput(t, source, previous); in != nil || len(diags) != 1 || schema.CodeOf(diags[0]) != want {
			t.Errorf("got %v; want %s", diags, want)
		}
	}
}
