package report

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/schema"
)

func TestSafeSpellsOutControlCharacters(t *testing.T) {
	if got, want := Safe("Mão\x1b[2J\n\u202e\u0085\xff"), `Mão\x1b[2J\n\u202e\u0085`+"\ufffd"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestEscapeMarkdownKeepsTextAsText(t *testing.T) {
	for text, want := range map[string]string{
		"total_blocks, -5":    "total_blocks, -5",
		"_a_ *b* `c` | [d]":   "\\_a\\_ \\*b\\* \\`c\\` \\| \\[d\\]",
		"<img src=x> &amp;":   `&lt;img src=x\> \&amp;`,
		"- a\n# b":            `\- a \# b`,
		"1. first":            `1\. first`,
		"1.5":                 "1.5",
		"@team #12 https://x": "@" + wordJoiner + `team \#` + wordJoiner + "12 https:" + wordJoiner + "//x",
	} {
		if got := EscapeMarkdown(text); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestTableAlignsByColumnsAndWraps(t *testing.T) {
	table := Table{Header: []string{"Name", "N", "Why"}, Right: []int{1}}
	table.Add("眼科", "7", "the queue is under its threshold")
	table.Add("Ma\u0303o", "12", "")
	want := "Name   N  Why\n眼科   7  the queue is under\n          its threshold\nMa\u0303o   12\n"
	if got := table.Text(Terminal{Width: 30}); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestSnippetUnderlinesTheRangeOfAnyLine(t *testing.T) {
	for _, c := range []struct{ before, shown string }{
		{"\t眼 = ", "    眼 = "},
		{strings.Repeat("é", 5000), "…" + strings.Repeat("é", snippetMargin/2)},
	} {
		start := len("first\n" + c.before)
		sources := Sources{"a.hcl": {Bytes: []byte("first\n" + c.before + "bad\r\nlast")}}
		at := hcl.Range{Filename: "a.hcl", Start: hcl.Pos{Line: 2, Column: 6, Byte: start}, End: hcl.Pos{Line: 2, Column: 9, Byte: start + 3}}
		want := "  on a.hcl line 2:\n   2: " + c.shown + "bad\n" + strings.Repeat(" ", 6+Width(c.shown)) + "^^^\n"
		if got := Snippet(Terminal{}, Red, sources, at); got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
}

func TestAnnotationIsOneCommand(t *testing.T) {
	at := hcl.Range{Filename: "a,b:c.hcl", Start: hcl.Pos{Line: 2, Column: 3}, End: hcl.Pos{Line: 4, Column: 9}}
	got := Annotations("", hcl.Diagnostics{schema.WrongUsage.Warning(at, "a::b", "5%\n::error::forged")})
	want := "::warning file=a%2Cb%3Ac.hcl,line=2,endLine=4,title=a%3A%3Ab [wrong-usage]::a::b. 5%25%0A::error::forged\n"
	if got != want {
		t.Errorf("got %swant %s", got, want)
	}
}

func TestSARIFCountsCodePointsAndPlacesEveryResult(t *testing.T) {
	at := hcl.Range{Filename: "b.hcl", Start: hcl.Pos{Line: 1, Column: 3, Byte: 4}, End: hcl.Pos{Line: 1, Column: 4, Byte: 5}}
	log := SARIF{Sources: Sources{"b.hcl": {Bytes: []byte("a\u0303 x")}}, Fallback: "a.hcl"}
	var out bytes.Buffer
	var got sarifLog
	if err := log.Write(&out, hcl.Diagnostics{schema.WrongUsage.Error(at, "[a](1)", ""), schema.OutOfTime.Error(hcl.Range{}, "Nowhere", "")}); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(out.Bytes(), &got); err != nil {
		t.Fatal(err)
	}
	nowhere, placed := got.Runs[0].Results[0], got.Runs[0].Results[1]
	if nowhere.Locations[0].Physical.Artifact.URI != "a.hcl" || *placed.Locations[0].Physical.Region != (sarifRegion{1, 4, 1, 5}) ||
		placed.Message.Text != `\[a\](1).` || got.Runs[0].Tool.Driver.Rules[placed.RuleIndex].ID != placed.RuleID {
		t.Errorf("got %s", &out)
	}
}
