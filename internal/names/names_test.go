package names

import (
	"cmp"
	"testing"
)

func TestCompareIsNaturalAndTotal(t *testing.T) {
	ordered := []string{"", "02", "2", "10", "99999999999999999999998", "99999999999999999999999", "a", "Éa", "eb", "OR", "OR 2", "or 2", "OR 2a", "OR 10", "z"}
	for i, a := range ordered {
		for j, b := range ordered {
			if got := Compare(a, b); got != cmp.Compare(i, j) {
				t.Errorf("Compare(%q, %q) = %d", a, b, got)
			}
		}
	}
}

func TestFold(t *testing.T) {
	for _, name := range []string{"ORT Mão", " ort  mao\t", "ORT\u00a0Ma\u0303o", "\ufeffOrt M\u200bÃO"} {
		if got := Fold(name); got != "ort mao" {
			t.Errorf("Fold(%q) = %q", name, got)
		}
	}
}

func TestSuggest(t *testing.T) {
	known := []string{"OR 10", "OR 2", "OR 1", "urology", "per"}
	for name, want := range map[string]string{
		"or_10": `Did you mean "OR 10"?`, "OR 3": `Did you mean "OR 1"?`, "urolgy": `Did you mean "urology"?`,
		"uro": `Did you mean "urology"?`, "pre": `Did you mean "per"?`,
		"cardiac": `Choose from "OR 1", "OR 2", "OR 10", "per" and "urology".`,
	} {
		if got := Suggest(name, known); got != want {
			t.Errorf("Suggest(%q) = %s, want %s", name, got, want)
		}
	}
}
