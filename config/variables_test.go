package config_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/expr"
	"github.com/otsp/otsp/schema"
)

func withVar(name, text string) config.Options {
	return config.Options{Variables: []config.Variable{{Name: name, Text: text}}}
}

func TestCommandLineValues(t *testing.T) {
	for _, c := range []struct{ declaration, text, want string }{
		{"type = number", "9", "9"},
		{"type = string", "[9]", `"[9]"`},
		{"type = bool", "true", "true"},
		{"type = list(string)", `["mon", 2]`, `["mon", "2"]`},
		{"type = object({ a = number, b = optional(number, 4) })", "{ a = 1 }", "{ a = 1, b = 4 }"},
		{"default = 1", "2.5", "2.5"},
		{`default = "2027-03-01"`, "2027-04-01", `"2027-04-01"`},
		{"default = []", `["a"]`, `["a"]`},
		{"", "2027-04-01", `"2027-04-01"`},
		{"", "{ a = 1 }", "{ a = 1 }"},
	} {
		h, _ := mustLoad(t, small+`variable "x" { `+c.declaration+" }", withVar("x", c.text))
		same(t, c.declaration+" given "+c.text, expr.Format(h.Scope().Variables["x"]), c.want)
	}
}

func TestBadVariableGivesOneError(t *testing.T) {
	for _, c := range []struct {
		options config.Options
		code    schema.Code
		says    string
	}{
		{withVar("anaesthetists", "nine"), schema.InvalidVariable, "--var anaesthetists=9"},
		{withVar("anaesthetists", ""), schema.InvalidVariable, "a number"},
		{withVar("anaesthetists", "1,5"), schema.InvalidVariable, "a number"},
		{withVar("anaesthetists", "[1]"), schema.InvalidVariable, "does not fit"},
		{withVar("anaesthetists", "-2"), schema.InvalidVariable, "At least one"},
		{withVar("anaesthetists", "2.5"), schema.InvalidValue, "var.anaesthetists"},
		{withVar("anaesthetists", "1e999999999"), schema.LimitExceeded, "1e308"},
		{withVar("anesthetists", "2"), schema.UnknownVariable, `Did you mean "anaesthetists"?`},
	} {
		_, _, diags := validate(oneFile(sample(t)), c.options)
		only(t, diags, c.code, c.says)
	}
	// The local value would divide by the value that the validation refuses.
	_, _, diags := validate(oneFile(edit(t, sample(t), "beds = 6", "beds = 6 / var.anaesthetists")), withVar("anaesthetists", "0"))
	only(t, diags, schema.InvalidVariable, "At least one")
}

func TestValuesResolveInAnyOrder(t *testing.T) {
	h := hospital(t, small+`
locals { a = var.b + local.z }
variable "b" {
  default = local.z * 2
  validation {
    condition     = var.b < local.a
    error_message = "A validation may read what reads its variable."
  }
}
locals { z = sum([for local in [{ a = 1 }, { a = 2 }] : local.a]) }`)
	same(t, "a", expr.Format(h.Scope().Locals["a"]), "9")
	only(t, diagnose(small+"variable \"v\" { default = local.a }\nlocals {\na = local.b\nb = var.v\nc = local.a + 1\n}"),
		schema.ReferenceCycle, "local.a reads local.b, which reads var.v, which reads local.a")
}

func TestVariablesFile(t *testing.T) {
	source, _ := config.Parse(oneFile(sample(t)))
	read := func(text string) ([]config.Variable, hcl.Diagnostics) {
		path := filepath.Join(t.TempDir(), "busy.vars")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		defer func() { same(t, "can be quoted", source.Files[path] != nil, true) }()
		return source.ReadVariables(path)
	}
	mornings := func(variables ...config.Variable) int {
		h, diags := source.Hospital(config.Options{Variables: variables})
		if diags.HasErrors() {
			t.Fatal(describe(diags))
		}
		return h.Anaesthetists[0].Available[0]
	}
	fromFile, _ := read("\ufeffanaesthetists = 2 * 4\r\n")
	flag := config.Variable{Name: "anaesthetists", Text: "5"}
	static := config.Variable{Name: "anaesthetists", Expr: hcl.StaticExpr(cty.NumberIntVal(7), hcl.Range{})}
	same(t, "the last value wins", []int{mornings(flag, fromFile[0]), mornings(fromFile[0], flag), mornings(static), mornings()}, []int{8, 5, 7, 3})

	_, diags := read(`variable "anaesthetists" {}`)
	only(t, diags, schema.UnknownBlock, "anaesthetists = 9")
	wrong, _ := read("\nanaesthetists = 0")
	_, diags = source.Hospital(config.Options{Variables: wrong})
	same(t, "line in the file", only(t, diags, schema.InvalidVariable, "At least one"), 2)
	_, diags = source.ReadVariables(filepath.Join(t.TempDir(), "absent"))
	only(t, diags, schema.UnreadableConfiguration, "absent")
}
