package config_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
	"golang.org/x/text/unicode/norm"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/textenc"
	"github.com/otsp/otsp/schema"
)

// byMeaning compares hospitals exactly, but for where things were written.
var byMeaning = cmp.Options{
	cmpopts.IgnoreTypes(hcl.Range{}), cmpopts.IgnoreUnexported(config.Hospital{}), cmp.Comparer(cty.Value.RawEquals),
	cmp.Transformer("rule", func(r config.Rule) string { return fmt.Sprint(r.Name, r.Description, r.Expressions()) }),
	cmp.Transformer("objective", func(o config.Objective) string { return fmt.Sprint(o.Name, o.Combine, o.Expressions()) }),
}

func TestEveryWayOfSaving(t *testing.T) {
	clean := sample(t) + "rule \"r\" {\nmax = 9\ndescription = <<-E\n  Two\n  lines.\n  E\n}\n"
	want := hospital(t, clean)
	for _, encoding := range []textenc.Encoding{
		{}, {BOM: true}, {Charset: textenc.Windows1252},
		{Charset: textenc.UTF16LE}, {Charset: textenc.UTF16LE, BOM: true}, {Charset: textenc.UTF16BE}, {Charset: textenc.UTF16BE, BOM: true},
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			raw, err := encoding.Encode([]byte(strings.ReplaceAll(clean, "\n", lineEnd)))
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(want, hospital(t, string(raw)), byMeaning); diff != "" {
				t.Errorf("%v with %q:\n%s", encoding, lineEnd, diff)
			}
		}
	}
	if diff := cmp.Diff(want, hospital(t, edit(t, clean, `"Mão"`, norm.NFD.String(`"Mão"`))), byMeaning); diff != "" {
		t.Errorf("decomposed accent:\n%s", diff)
	}
}

func TestFilesThatAreNotText(t *testing.T) {
	only(t, diagnose("PK\x03\x04\x14\x00\x06\x00\x08\xff\xe2\x81\x91\x99\xa0\x12\x13\x14\x15\x16"), schema.BadEncoding, "not a text file")
	only(t, diagnose(`{\rtf1\ansi theatre}`), schema.BadEncoding, "rich text")
	same(t, "line", only(t, diagnose("# São\n\n# M\xe3o\n"), schema.BadEncoding, "mixes"), 3)
}

func shuffled(random *rand.Rand, text string) map[string][]byte {
	blocks := regexp.MustCompile(`(?ms)^\w[^\n]*\}$|^\w.*?^\}$`).FindAllString(text, -1)
	files := map[string][]byte{}
	for _, i := range random.Perm(len(blocks)) {
		name := fmt.Sprintf("%d.hcl", random.IntN(5))
		files[name] = append(files[name], blocks[i]+"\n"...)
	}
	return files
}

func TestOrderOfFilesAndBlocksLeavesNoTrace(t *testing.T) {
	text := sample(t) + "team \"ent_b\" {\n  subspecialty = \"ent\"\n  available = 1\n}\nanaesthetists \"agency\" { available = 1 }\n"
	want := hospital(t, text)
	broken := edit(t, text, "queue    = 330", "queu = 330\n  titel = 1", `"wed morning"`, `"wed evening"`, "beds = 6", "beds = local.main + 1", `theatre "OR 2"`, `theater "OR 2"`)
	messages := func(diags hcl.Diagnostics) (all []string) {
		for _, d := range diags {
			all = append(all, d.Detail)
		}
		return slices.Sorted(slices.Values(all))
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		got, _, diags := validate(shuffled(random, text), config.Options{})
		if diff := cmp.Diff(want, got, byMeaning); diff != "" {
			t.Fatal(describe(diags), diff)
		}
		files := shuffled(random, broken)
		_, _, diags = validate(files, config.Options{})
		_, _, again := validate(files, config.Options{})
		same(t, "errors", messages(diags), messages(diagnose(broken)))
		same(t, "their order", describe(again), describe(diags))
	}
}

func TestReadDir(t *testing.T) {
	dir := t.TempDir()
	write := func(name, text string) {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, name := range []string{"old/a.hcl", "folder.hcl/a.hcl", "._main.hcl", "main.hcl~", "notes.txt"} {
		write(name, "not { HCL")
	}
	write("a.test.hcl", `run "r" {}`)
	_, diags := config.ReadDir(dir)
	only(t, diags, schema.NoConfiguration, "otsp init")

	write("MAIN.HCL", small)
	write("rules.hcl.txt", "")
	source, diags := config.ReadDir(dir)
	only(t, diags, schema.IgnoredFile, "rules.hcl.txt")
	same(t, "tests", source.Tests, []string{filepath.Join(dir, "a.test.hcl")})
	if h, diags := source.Hospital(config.Options{}); len(diags) > 0 || h.Theatres[0].Range.Filename != filepath.Join(dir, "MAIN.HCL") {
		t.Error(describe(diags))
	}

	_, diags = config.ReadDir(filepath.Join(dir, "MAIN.HCL"))
	only(t, diags, schema.UnreadableConfiguration, "Name the folder")
	source, _ = config.ReadDir(filepath.Join(dir, "absent"))
	_, diags = source.Hospital(config.Options{})
	only(t, diags, schema.UnreadableConfiguration, "absent")
}

func TestVariablesFileInTheFolderIsOneError(t *testing.T) {
	files := oneFile(small)
	files["busy.hcl"] = []byte("nurses = 1\nporters = 2\n")
	_, _, diags := validate(files, config.Options{})
	only(t, diags, schema.UnknownAttribute, "--var-file")
}

func TestSourceIsSafeToShare(t *testing.T) {
	source, _ := config.Parse(oneFile(edit(t, sample(t), "subspecialty.data.icu_beds", "sum([subspecialty.data][*].icu_beds)")))
	shared, _ := source.Hospital(config.Options{})
	var group sync.WaitGroup
	for i := range 4 {
		group.Go(func() {
			own, _ := source.Hospital(config.Options{Start: shared.Calendar.Next() + config.Date(i)})
			for _, h := range []*config.Hospital{shared, own} {
				if _, diags := h.Evaluate(demandOf(h)); len(diags) > 0 {
					t.Error(describe(diags))
				}
			}
		})
	}
	group.Wait()
}
