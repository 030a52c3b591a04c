package schedule_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/schema"
)

func TestCount(t *testing.T) {
	hard, onlyA2 := order("total_blocks"), func(name string) string { return `compatibility "` + name + `" { theatres = ["A2"] }` + "\n" }
	oneAnaesthetist := `anaesthetists "all" { available = ["morning"] }` + "\n"
	daily := "rule \"daily\" {\nper = [day.date]\nmin = 1\n}\n"
	for name, test := range map[string]struct{ hospital, want, detail string }{
		"just fits":          {sub("a", "2", "min_blocks = 15") + hard, "", ""},
		"above open blocks":  {sub("a", "2", "min_blocks = 16") + hard, "error minimum-out-of-reach", "open for only 15"},
		"the same, soft":     {sub("a", "2", "min_blocks = 16"), "warning minimum-out-of-reach", "Every plan will fall short"},
		"soft by worst":      {sub("a", "2", "min_blocks = 16") + order("worst_shortfall"), "warning minimum-out-of-reach", ""},
		"above whole days":   {sub("a", "2", "min_blocks = 11", "whole_day = true") + hard, "error minimum-out-of-reach", "offer only 10"},
		"above hard teams":   {sub("a", `["mon"]`, "min_blocks = 3") + hard, "error minimum-out-of-reach", "teams can staff only 2"},
		"above soft teams":   {sub("a", `["mon"]`, "min_blocks = 3") + order("team_shortage"), "", ""},
		"one team for pairs": {sub("a", "1", "min_blocks = 1", "theatres_at_once = 2") + hard, "error minimum-out-of-reach", "teams can staff none"},
		"above anaesthetists": {sub("a", "2", "min_blocks = 6") + oneAnaesthetist + hard,
			"error minimum-out-of-reach", "cover only 5"},
		"whole days in a morning theatre": {sub("a", "1", "min_blocks = 2", "whole_day = true") + onlyA2("a") + hard,
			"error no-session-fits", "none of its theatres is open for a whole day"},
		"the same with no minimum": {sub("a", "1", "whole_day = true") + onlyA2("a") + hard, "warning no-session-fits", "It can have no block"},
		"the same, switched off":   {sub("a", "1", "whole_day = true", "max_blocks = 0") + onlyA2("a") + hard, "", ""},
		"no whole session": {sub("a", "1", "whole_day = true", "min_blocks = 3", "max_blocks = 3") + hard,
			"error no-session-in-bounds", "Raise the maximum to 4"},
		"shared theatre": {sub("a", "1", "min_blocks = 3") + sub("b", "1", "min_blocks = 3") + sub("c", "1", "min_blocks = 10") + onlyA2("a") + onlyA2("b") + hard,
			"error minimums-above-capacity", `"a" and "b" add up to 6 blocks, but only 5 are open to them in this cycle, in A2`},
		"total in whole sessions": {sub("a", "2", "min_blocks = 7", "whole_day = true") + sub("b", "2", "min_blocks = 8"),
			"warning minimums-above-capacity", "15 blocks (16 in whole sessions)"},
		"shared anaesthetists": {sub("a", "1", "min_blocks = 3") + sub("b", "1", "min_blocks = 3") + oneAnaesthetist + hard,
			"error minimums-above-capacity", "anaesthetists cover only 5"},
		"rule within reach":  {sub("a", `["mon..thu"]`) + daily, "", ""},
		"rule beyond a rota": {sub("a", `["mon..wed"]`) + daily + hard, "error rule-out-of-reach", "on Thursday 4 March"},
		"soft rule":          {sub("a", `["mon..wed"]`) + daily + order("daily"), "warning rule-out-of-reach", "allow none. The same goes for Friday 5 March."},
		"rule above a maximum": {sub("a", "1", "max_blocks = 2") + `rule "r" { min = 3 }`,
			"error rule-out-of-reach", "no more than 2"},
		"too few values": {sub("a", "1") + "rule \"r\" {\ndistinct = theatre.name\nmin = 3\n}", "error rule-out-of-reach", "no more than 2"},
		"negative maximum": {sub("a", "1") + "rule \"r\" {\nweight = -0.5\nmax = -8\n}",
			"error rule-out-of-reach", "no less than -7.5"},
	} {
		t.Run(name, func(t *testing.T) {
			var got []string
			diags := load(t, week+test.hospital, nil).Count()
			for _, d := range diags {
				severity := map[hcl.DiagnosticSeverity]string{hcl.DiagError: "error", hcl.DiagWarning: "warning"}[d.Severity]
				got = append(got, fmt.Sprint(severity, " ", schema.CodeOf(d)))
				if d.Subject == nil || !strings.Contains(d.Detail, test.detail) {
					t.Errorf("%v lacks a range or %q", d, test.detail)
				}
			}
			if strings.Join(got, ", ") != test.want {
				t.Errorf("got %v; want %q", diags, test.want)
			}
		})
	}
}
