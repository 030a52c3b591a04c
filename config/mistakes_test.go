package config_test

import (
	"strings"
	"testing"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/schema"
)

// mistake is one edit of the sample hospital, and the one diagnostic that it must give.
type mistake struct {
	name, old, new string
	// line is text on the line at fault, where that is not the edited one.
	line string
	code schema.Code
	fix  string
}

func (m mistake) check(t *testing.T, severity hcl.DiagnosticSeverity) {
	t.Helper()
	original := sample(t)
	text := edit(t, original, m.old, m.new)
	at := strings.Index(original, m.old)
	if m.line != "" {
		at = strings.Index(text, m.line)
	}
	diags := diagnose(text)
	line := only(t, diags, m.code, m.fix)
	if want := 1 + strings.Count(text[:at], "\n"); line != want || diags[0].Severity != severity {
		t.Errorf("want severity %d at line %d, got %v", severity, want, diags[0])
	}
}

func TestSampleIsClean(t *testing.T) {
	if diags := diagnose(sample(t)); len(diags) > 0 {
		t.Error(describe(diags))
	}
}

func TestEachMistakeGivesOneError(t *testing.T) {
	for _, m := range mistakes {
		t.Run(m.name, func(t *testing.T) { m.check(t, hcl.DiagError) })
	}
}

var mistakes = []mistake{
	// Syntax
	{"curly quotes", `"2027-03-01"`, "“2027-03-01”", "", schema.PastedCharacter, "straight double quote"},
	{"one curly quote", `"1 month"`, `"1 month”`, "", schema.PastedCharacter, "curly quote ”"},
	{"non-breaking space", "queue    = 330", "queue\u00a0= 330", "", schema.PastedCharacter, "non-breaking space"},
	{"zero-width space", "queue    = 330", "queue = \u200b330", "", schema.PastedCharacter, "U+200B"},
	{"colour code from a terminal", "queue    = 330", "\x1b[1mqueue = 330", "", schema.PastedCharacter, "U+001B"},
	{"single quotes", `"1 month"`, "'1 month'", "", schema.SyntaxError, "double quotes"},
	{"missing closing quote", `"1 month"`, `"1 month`, "", schema.SyntaxError, "double quote is missing"},
	{"missing opening quote in a list", `["OR 2", "OR 10"]`, `["OR 2", OR 10"]`, "", schema.SyntaxError, "double quote is missing"},
	{"missing closing brace", "  turnover = 15\n}", "  turnover = 15", `workload "ent" {`, schema.SyntaxError, "missing }"},
	{"missing inner brace", "    end   = \"13:00\"\n  }", `    end   = "13:00"`, `shift "morning"`, schema.SyntaxError, "missing }"},
	{"missing brace of a map", "{ floor = 2 }", "{ floor = 2", "", schema.SyntaxError, "missing }"},
	{"missing opening brace", `team "hand" {`, `team "hand"`, "", schema.SyntaxError, "{ on the same line"},
	{"brace on the next line", `team "hand" {`, "team \"hand\"\n{", "", schema.SyntaxError, "{ on the same line"},
	{"extra closing brace", "  turnover = 15\n}", "  turnover = 15\n}\n} # stray", "# stray", schema.SyntaxError, "closes nothing"},
	{"missing bracket", `["tue..thu"]`, `["tue..thu"`, "", schema.SyntaxError, "missing ]"},
	{"missing parenthesis", "poisson(70)", "poisson(70", "", schema.SyntaxError, "missing )"},
	{"extra parenthesis", "poisson(70)", "poisson(70))", "", schema.SyntaxError, "closes nothing"},
	{"missing comma", `["OR 2", "OR 10"]`, `["OR 2" "OR 10"]`, "", schema.SyntaxError, "comma"},
	{"missing comma at a line end", `["OR 2", "OR 10"]`, "[\n\"OR 2\" # here\n\"OR 10\"]", "# here", schema.SyntaxError, "comma"},
	{"comma after an attribute", "turnover = 15", "turnover = 15,", "", schema.SyntaxError, "Remove the comma"},
	{"semicolon", "turnover = 15", "turnover = 15;", "", schema.SyntaxError, "Remove the semicolon"},
	{"colon for equals", "turnover = 15", "turnover: 15", "", schema.SyntaxError, "name = value"},
	{"no equals sign", "turnover = 15", "turnover 15", "", schema.SyntaxError, "name = value"},
	{"no value", "turnover = 15", "turnover =", "", schema.SyntaxError, "Write a value"},
	{"unit after a number", "turnover = 15", "turnover = 15 min", "", schema.SyntaxError, "without a unit"},
	{"decimal comma", "= 0.05", "= 0,05", "", schema.SyntaxError, "decimal point"},
	{"no leading zero", "= 0.05", "= .05", "", schema.SyntaxError, "digit before"},
	{"bare percentage", "= 0.05", "= 5%", "", schema.SyntaxError, "as a fraction"},
	{"bare time of day", `"07:00"`, "07:00", "", schema.SyntaxError, `"07:00"`},
	{"bare period", `"1 month"`, "1 month", "", schema.SyntaxError, "double quotes"},
	{"bare name with a space", `["OR 2", "OR 10"]`, "[OR 2, OR 10]", "", schema.SyntaxError, "double quotes"},
	{"bare label with a space", `theatre "OR 10"`, "theatre OR 10", "", schema.SyntaxError, "double quotes"},
	{"bare key with a space", `"fri afternoon" = 1`, "fri afternoon = 1", "", schema.SyntaxError, "goes in quotes"},
	{"list without brackets", `["OR 2", "OR 10"]`, `"OR 2", "OR 10"`, "", schema.SyntaxError, "square brackets"},
	{"list in braces", `["OR 2", "OR 10"]`, `{"OR 2", "OR 10"}`, "", schema.SyntaxError, "square brackets"},
	{"map in brackets", "{ floor = 2 }", "[ floor = 2 ]", "", schema.SyntaxError, "braces"},
	{"equals before a block", `theatre "OR 10" {`, `theatre "OR 10" = {`, "", schema.SyntaxError, "no equals sign"},
	{"two attributes on one line", "{ maximize = subspecialty.data.tariff }", `{ description = "x", maximize = 1 }`, "", schema.SyntaxError, "line of its own"},
	{"and for &&", `"OR 2" && shift`, `"OR 2" and shift`, "", schema.SyntaxError, "&&"},
	{"= for ==", `theatre.name == "OR 2"`, `theatre.name = "OR 2"`, "", schema.SyntaxError, "=="},
	{"in for contains", `contains(subspecialty.tags, "robot")`, `"robot" in subspecialty.tags`, "", schema.SyntaxError, "contains(list, value)"},
	{"^ for pow", "4 * cancelled", "cancelled ^ 2", "", schema.SyntaxError, "pow("},
	{"condition over two lines", `"OR 2" && shift`, "\"OR 2\" &&\n shift", "", schema.SyntaxError, "round brackets"},
	{"unclosed comment", "costs {", "/* costs {", "", schema.SyntaxError, "*/"},

	// Blocks and attributes
	{"American theater", `theatre "OR 2"`, `theater "OR 2"`, "", schema.UnknownBlock, `"theatre"`},
	{"American anesthetists", `anaesthetists "staff"`, `anesthetists "staff"`, "", schema.UnknownBlock, `"anaesthetists"`},
	{"subspeciality", `subspecialty "ent"`, `subspeciality "ent"`, "", schema.UnknownBlock, `"subspecialty"`},
	{"room", `theatre "OR 1"`, `room "OR 1"`, "", schema.UnknownBlock, `"theatre"`},
	{"calender", "calendar {", "calender {", "", schema.UnknownBlock, `"calendar"`},
	{"capital letter", `team "hand"`, `Team "hand"`, "", schema.UnknownBlock, `"team"`},
	{"local for locals", "locals {", "local {", "", schema.UnknownBlock, `"locals"`},
	{"misspelt variable block", `variable "`, `varible "`, "", schema.UnknownBlock, `"variable"`},
	{"misspelt rule block", `objective "late"`, `objectve "late"`, "", schema.UnknownBlock, `"objective"`},
	{"misspelt shift block", `shift "afternoon"`, `shfit "afternoon"`, "", schema.UnknownBlock, `"shift"`},
	{"block that means nothing", `team "hand"`, `doctors "hand"`, "", schema.UnknownBlock, "The types are"},
	{"team inside a subspecialty", "  min_blocks = 4", `  team "x" {}`, "", schema.UnknownBlock, "top level"},
	{"shift outside the calendar", "costs {", "shift \"evening\" {}\ncosts {", "", schema.UnknownBlock, "inside the calendar"},
	{"attribute as a block", "data      = { floor = 2 }", "data { floor = 2 }", "", schema.UnknownBlock, "equals sign"},
	{"rota as a block", `available    = ["tue..thu"]`, "available { morning = 1 }", "", schema.UnknownBlock, "equals sign"},
	{"block as an attribute", "  waiting_list {", "  waiting_list = {", "", schema.UnknownAttribute, "without an equals sign"},
	{"locals as an attribute", "locals {", "locals = {", "", schema.UnknownAttribute, "without an equals sign"},
	{"American anesthetist", "priority = true", "anesthetist = true", "", schema.UnknownAttribute, `"anaesthetist"`},
	{"subspeciality attribute", `subspecialty = "ent"`, `subspeciality = "ent"`, "", schema.UnknownAttribute, `"subspecialty"`},
	{"misspelt required attribute", "arrivals =", "arivals =", "", schema.UnknownAttribute, `"arrivals"`},
	{"misspelt start", "start    =", "statr =", "", schema.UnknownAttribute, `"start"`},
	{"misspelt tags", `tags     = ["robot"]`, `tag = ["robot"]`, "", schema.UnknownAttribute, `"tags"`},
	{"misspelt equipment", "equipment =", "equipement =", "", schema.UnknownAttribute, `"equipment"`},
	{"misspelt bound", "max   = 1", "maximum = 1", "", schema.UnknownAttribute, `"max"`},
	{"misspelt per", "per    = [day.date]", "pre = [day.date]", "", schema.UnknownAttribute, `"per"`},
	{"misspelt default", "default = 3", "dfault = 3", "", schema.UnknownAttribute, `"default"`},
	{"British minimise", "minimize =", "minimise =", "", schema.UnknownAttribute, `"minimize"`},
	{"attribute of another block", "priority = true", "arrivals = poisson(3)", "", schema.UnknownAttribute, "workload"},
	{"own value outside data", "data      = { floor = 2 }", "floor = 2", "", schema.UnknownAttribute, "data = { floor"},
	{"attribute at the top level", "costs {", "start = \"2027-03-01\"\ncosts {", "", schema.UnknownAttribute, "calendar"},
	{"missing label", `theatre "OR 2"`, "theatre", "theatre {", schema.InvalidLabel, `theatre "name" {`},
	{"two labels", `theatre "OR 2"`, `theatre "OR" "2"`, "", schema.InvalidLabel, `"OR 2"`},
	{"empty label", `subspecialty "ent"`, `subspecialty ""`, "", schema.InvalidLabel, "labelled"},
	{"label on hospital", "hospital {", `hospital "General" {`, "", schema.InvalidLabel, `name = "General"`},
	{"label on calendar", "calendar {", `calendar "march" {`, "", schema.InvalidLabel, "calendar {"},
	{"missing attribute", "  available    = [\"tue..thu\"]\n", "", `team "hand"`, schema.MissingAttribute, "available = ["},
	{"missing start", "  start    = \"2027-03-01\"\n", "", "calendar {", schema.MissingAttribute, "--start"},
	{"team without a subspecialty", "  subspecialty = \"Mão\"\n", "", `team "hand"`, schema.MissingAttribute, `subspecialty = "`},
	{"subspecialty without a team", "costs {", "subspecialty \"eyes\" {}\ncosts {", "", schema.MissingTeam, `subspecialty = "eyes"`},
	{"duplicate theatre", "costs {", "theatre \"OR 1\" {}\ncosts {", "", schema.DuplicateDeclaration, "main.hcl:37"},
	{"duplicate with a decomposed accent", "costs {", "subspecialty \"Ma\u0303o\" {}\ncosts {", "", schema.DuplicateDeclaration, "main.hcl:63"},
	{"copied team, not renamed", `team "hand"`, `team "ent_a"`, "", schema.DuplicateDeclaration, "rename"},
	{"second calendar", "costs {", "calendar {}\ncosts {", "", schema.DuplicateDeclaration, "Merge"},
	{"attribute set twice", "turnover = 15", "duration = fixed(3)", "", schema.DuplicateDeclaration, "main.hcl:101"},
	{"key set twice", "afternoon       = 2", "morning = 2", "", schema.DuplicateDeclaration, "main.hcl:93"},
	{"local value declared twice", "costs {", "locals { beds = 1 }\ncosts {", "", schema.DuplicateDeclaration, "main.hcl:18"},

	// Values
	{"bare date", `"2027-03-01"`, "2027-03-01", "", schema.InvalidDate, `"2027-03-01"`},
	{"bare date in a list", `["2027-03-26"]`, "[2027-03-26]", "", schema.InvalidDate, `"2027-03-26"`},
	{"day-first date", `"2027-03-01"`, `"01/03/2027"`, "", schema.InvalidDate, "YYYY-MM-DD"},
	{"date that does not exist", `"2027-03-26"`, `"2027-02-30"`, "", schema.InvalidDate, "a real one"},
	{"reversed range", "2027-03-08..2027-03-12", "2027-03-12..2027-03-08", "", schema.InvalidTime, "earlier date first"},
	{"range with a word", "2027-03-08..2027-03-12", "2027-03-08 to 2027-03-12", "", schema.InvalidTime, ".."},
	{"range with a dash", `"tue..thu"`, `"tue-thu"`, "", schema.UnknownWeekday, `"tue..thu"`},
	{"range with three dots", `"tue..thu"`, `"tue...thu"`, "", schema.InvalidTime, "two dots"},
	{"misspelt weekday", `"wed morning"`, `"wednsdy morning"`, "", schema.UnknownWeekday, `"wed"`},
	{"long abbreviation", `"tue..thu"`, `"tues..thu"`, "", schema.UnknownWeekday, `"tue"`},
	{"days in one string", `["mon", "wed morning"]`, `["mon, wed"]`, "", schema.UnknownWeekday, "quotes of its own"},
	{"shift before day", `"wed morning"`, `"morning wed"`, "", schema.InvalidTime, `"wed morning"`},
	{"underscore in a time", `"fri afternoon" = 1`, "fri_afternoon = 1", "", schema.InvalidTime, `"fri afternoon"`},
	{"misspelt shift", `"wed morning"`, `"wed mornig"`, "", schema.UnknownShift, `"morning"`},
	{"undeclared shift", `open = ["morning"]`, `open = ["evening"]`, "", schema.UnknownShift, `"afternoon"`},
	{"renamed shift", `shift "afternoon"`, `shift "pm"`, "afternoon       = 2", schema.UnknownShift, "also used at"},
	{"hours for a shift", `open = ["morning"]`, `open = ["07:00-13:00"]`, "", schema.InvalidTime, "Name a shift"},
	{"misspelt operating day", `"thu", "fri"]`, `"thu", "fry"]`, "", schema.UnknownWeekday, `"fri"`},
	{"text for a list", `open = ["morning"]`, `open = "morning"`, "", schema.InvalidValue, `["morning"]`},
	{"bare word", `subspecialty = "ent"`, "subspecialty = ent", "", schema.UnknownReference, `"ent"`},
	{"bare words in a list", `["mon", "wed morning"]`, "[mon, wed]", "", schema.UnknownReference, `"mon"`},
	{"reference to a block", `subspecialty = "ent"`, "subspecialty = subspecialty.ent", "", schema.UnknownReference, "double quotes"},
	{"yes for true", "priority = true", "priority = yes", "", schema.UnknownReference, "true"},
	{"True for true", "priority = true", "priority = True", "", schema.UnknownReference, "true"},
	{"rank for a flag", "priority = true", "priority = 1", "", schema.InvalidValue, "true or false"},
	{"negative count", "= 330", "= -5", "", schema.InvalidValue, "at least 0"},
	{"fraction for a count", "min_blocks = 4", "min_blocks = 4.5", "", schema.InvalidValue, "whole number"},
	{"text for a count", "= 330", `= "many"`, "", schema.InvalidValue, "queue = 330"},
	{"thousands mark", "= 330", `= "1,200"`, "", schema.InvalidValue, "whole number"},
	{"minimum above maximum", "min_blocks = 4", "min_blocks = 40", "", schema.CrossedBounds, "Lower the minimum"},
	{"percentage for a chance", "= 0.05", "= 5", "", schema.InvalidValue, "10% is 0.1"},
	{"misspelt choice", `"queue"`, `"queu"`, "", schema.InvalidValue, `"queue"`},
	{"monthly", `"1 month"`, `"monthly"`, "", schema.InvalidPeriod, `"1 month"`},
	{"number for a period", `"18 weeks"`, "18", "", schema.InvalidValue, `"18 weeks"`},
	{"cycle of a year", `"1 month"`, `"1 year"`, "", schema.LimitExceeded, "26 weeks"},
	{"twelve-hour clock", `"18:00"`, `"6:00"`, "", schema.InvalidShift, "24-hour"},
	{"pm", `"18:00"`, `"6pm"`, "", schema.InvalidShift, "24-hour"},
	{"overlapping shifts", `start = "13:00"`, `start = "12:00"`, `shift "afternoon"`, schema.InvalidShift, "overlap"},
	{"rota keys that disagree", `"fri afternoon" = 1`, "\"mon..wed\" = 1\n\"wed..fri\" = 2", `"wed..fri"`, schema.RotaConflict, "2027-03-03 morning"},
	{"rota count that is a list", "afternoon       = 2", `mon = ["morning"]`, "", schema.InvalidValue, `"mon" = 1`},
	{"number for a distribution", "poisson(70)", "70", "", schema.InvalidValue, "poisson(70)"},
	{"quoted distribution", "poisson(70)", `"poisson(70)"`, "", schema.InvalidValue, "without quotes"},
	{"misspelt distribution", "poisson(70)", "poison(70)", "", schema.UnknownFunction, "poisson(mean)"},
	{"normal distribution", "lognormal(105, 37)", "normal(105, 37)", "", schema.UnknownFunction, "lognormal"},
	{"missing parameter", "lognormal(105, 37)", "lognormal(105)", "", schema.InvalidExpression, "lognormal(mean, sd)"},
	{"no spread", "lognormal(105, 37)", "lognormal(105, 0)", "", schema.InvalidDistribution, "fixed"},
	{"sd for variance", "poisson(70)", "negative_binomial(70, 12)", "", schema.InvalidDistribution, "squared"},
	{"samples without brackets", "poisson(70)", "samples(60, 70)", "", schema.InvalidExpression, "samples(["},
	{"seconds for minutes", "lognormal(105, 37)", "lognormal(12600, 2220)", "", schema.LimitExceeded, "Check the unit"},
	{"constant cancellation cost", "4 * cancelled", "4", "", schema.InvalidValue, "0 when nothing"},
	{"American canceled", "4 * cancelled", "4 * canceled", "", schema.UnknownReference, "cancelled"},

	// Names
	{"misspelt theatre", `preferred = ["OR 10"]`, `preferred = ["OR10"]`, "", schema.UnknownTheatre, `"OR 10"`},
	{"non-breaking space in a name", `preferred = ["OR 10"]`, "preferred = [\"OR\u00a010\"]", "", schema.UnknownTheatre, "non-breaking"},
	{"misspelt theatre in a local value", `["OR 1", "OR 2"]`, `["OR 1", "or 2"]`, "", schema.UnknownTheatre, `"OR 2"`},
	{"names in one string", `["OR 2", "OR 10"]`, `["OR 2, OR 10"]`, "", schema.UnknownTheatre, "quotes of its own"},
	{"renamed theatre", `theatre "OR 2"`, `theatre "Two"`, "main =", schema.UnknownTheatre, "also used at"},
	{"misspelt subspecialty of a team", `subspecialty = "ent"`, `subspecialty = "ENT"`, "", schema.UnknownSubspecialty, `"ent"`},
	{"missing accent", `compatibility "Mão"`, `compatibility "Mao"`, "", schema.UnknownSubspecialty, `"Mão"`},
	{"renamed subspecialty", `subspecialty "ent"`, `subspecialty "orl"`, `compatibility "ent"`, schema.UnknownSubspecialty, "also used at"},
	{"misspelt required equipment", `requires  = ["microscope"]`, `requires = ["microscop"]`, "", schema.UnknownEquipment, `"microscope"`},
	{"misspelt variable", "= var.anaesthetists\n", "= var.anesthetists\n", "", schema.UnknownVariable, "var.anaesthetists"},
	{"minus without spaces", "= var.anaesthetists\n", "= var.anaesthetists-1\n", "", schema.UnknownVariable, "anaesthetists - 1"},
	{"variable without var", "= var.anaesthetists\n", "= anaesthetists\n", "", schema.UnknownReference, "var.anaesthetists"},
	{"locals for local", "= local.main", "= locals.main", "", schema.UnknownReference, "local"},
	{"var for local", "= local.main", "= var.main", "", schema.UnknownVariable, "local.main"},
	{"variable without a value", "  default = 3\n", "", `variable "`, schema.MissingVariable, "--var anaesthetists="},
	{"default of the wrong type", "default = 3", `default = "three"`, "", schema.InvalidVariable, "number"},
	{"default that fails validation", "default = 3", "default = -1", "", schema.InvalidVariable, "At least one"},
	{"quoted type", "= number", `= "number"`, "", schema.InvalidValue, "without quotes"},
	{"local value that reads itself", "beds = 6", "beds = local.beds + 1", "", schema.ReferenceCycle, "local.beds reads local.beds"},
	{"remainder of zero", "beds = 6", "beds = 6 % 0", "", schema.InvalidExpression, "divisor"},
	{"division by zero", "beds = 6", "beds = 6 / 0", "", schema.InvalidExpression, "divisor"},

	// Rules and the hierarchy
	{"misspelt tag", `tags, "robot")`, `tags, "robto")`, "", schema.UnknownTag, `"robot"`},
	{"misspelt theatre in a rule", `== "OR 2"`, `== "OR2"`, "", schema.UnknownTheatre, `"OR 2"`},
	{"misspelt shift in a rule", `== "afternoon"`, `== "Afternoon"`, "", schema.UnknownShift, `"afternoon"`},
	{"long weekday in a rule", `== "fri"`, `== "Friday"`, "", schema.UnknownWeekday, `"fri"`},
	{"misspelt weekday in a list", `day.weekday == "fri"`, `contains(["thu", "fir"], day.weekday)`, "", schema.UnknownWeekday, `"fri"`},
	{"bare date in a rule", `day.weekday == "fri"`, "day.date == 2027-03-05", "", schema.InvalidExpression, `"2027-03-05"`},
	{"day-first date in a comparison", `day.weekday == "fri"`, `day.date >= "10/03/2027"`, "", schema.InvalidDate, "YYYY-MM-DD"},
	{"bare date in a comparison", `day.weekday == "fri"`, `day.date < 2027-03-10`, "", schema.InvalidExpression, `"2027-03-10"`},
	{"number for a name", `== "OR 2"`, "== 2", "", schema.InvalidExpression, `"2"`},
	{"text for a week", `day.weekday == "fri"`, `day.week == "2"`, "", schema.InvalidExpression, "without quotes"},
	{"object for its name", "theatre.name ==", "theatre ==", "", schema.InvalidExpression, "theatre.name"},
	{"list compared with one tag", `contains(subspecialty.tags, "robot")`, `subspecialty.tags == "robot"`, "", schema.InvalidExpression, `contains(subspecialty.tags, "robot")`},
	{"name compared with a list", `== "OR 2"`, `== ["OR 2"]`, "", schema.InvalidExpression, "contains("},
	{"contains the wrong way round", `contains(subspecialty.tags, "robot")`, `contains("robot", subspecialty.tags)`, "", schema.InvalidExpression, "list comes first"},
	{"half a condition", `== "afternoon"`, `== "afternoon" || "morning"`, "", schema.InvalidExpression, "whole condition"},
	{"misspelt object", "theatre.name ==", "theater.name ==", "", schema.UnknownReference, "theatre"},
	{"misspelt attribute of an object", "day.weekday ==", "day.weekdy ==", "", schema.UnknownAttribute, `"weekday"`},
	{"misspelling in a branch never taken", "4 * cancelled", "true ? cancelled : local.bed", "", schema.UnknownLocal, "local.beds"},
	{"misspelt data key", "data.icu_beds", "data.icu_bed", "", schema.UnknownAttribute, `"icu_beds"`},
	{"misspelt data key under try", "subspecialty.data.icu_beds", "try(subspecialty.data.icu_bed, 0)", "", schema.UnknownAttribute, `"icu_beds"`},
	{"data key without data", "data.icu_beds", "icu_beds", "", schema.UnknownAttribute, "subspecialty.data.icu_beds"},
	{"data key that one lacks", "icu_beds = 0, ", "", "weight =", schema.UnknownAttribute, `subspecialty.name is "Mão"`},
	{"queue that one lacks", "subspecialty.data.icu_beds", "subspecialty.queue / 10", "", schema.InvalidExpression, "coalesce"},
	{"quoted condition", `contains(subspecialty.tags, "robot")`, `"subspecialty.priority"`, "", schema.InvalidValue, "no quotes"},
	{"name for a condition", `contains(subspecialty.tags, "robot")`, "subspecialty.name", "", schema.InvalidValue, "true or false"},
	{"quoted per", "[day.date, shift.name]", `["day.date", "shift.name"]`, "", schema.InvalidRule, "without quotes"},
	{"per without brackets", "per    = [day.date]", "per = day.date", "", schema.InvalidValue, "[day.date]"},
	{"per without an attribute", "per    = [day.date]", "per = [day]", "", schema.InvalidRule, "day.date"},
	{"rule without a bound", "  max   = 1\n", "", `rule "one_robot"`, schema.InvalidRule, "Add min, max"},
	{"weight with distinct", "  per    = [day.date]", "  distinct = theatre.name", "weight =", schema.InvalidRule, "Remove weight or distinct"},
	{"bound that varies in a group", "per    = [day.date]", "per = [day.week]", "max    = day", schema.AmbiguousBound, "add day.date to per"},
	{"absurd weight", "subspecialty.data.icu_beds", "subspecialty.data.icu_beds * 1e12", "", schema.InvalidValue, "Scale it"},
	{"logarithm of zero", "subspecialty.data.icu_beds", "log(subspecialty.data.icu_beds, 2)", "", schema.InvalidExpression, "infinite"},
	{"root of a negative number", "subspecialty.data.icu_beds", "pow(-2, 0.5)", "", schema.InvalidExpression, "no result"},
	{"rule named like a level", `rule "one_robot"`, `rule "shortfall"`, "", schema.ReservedName, "another name"},
	{"rule named like a limit", `rule "one_robot"`, `rule "whole_day"`, "", schema.ReservedName, "another name"},
	{"rule and objective with one name", `rule "one_robot"`, `rule "late"`, `objective "late"`, schema.DuplicateDeclaration, "Rename one"},
	{"objective with two senses", "{ maximize = subspecialty.data.tariff }", "{\nminimize = 1\nmaximize = 1\n}", "maximize = 1", schema.InvalidObjective, "only one"},
	{"built-in level as an objective", "= subspecialty.data.tariff", `= "total_blocks"`, "", schema.InvalidValue, "order"},
	{"negative weight in combine", "income = 1", "income = -1", "", schema.InvalidValue, "counts negative"},
	{"combine that holds itself", "income = 1", "balance = 1", `objective "balance"`, schema.ReferenceCycle, "balance combines balance"},
	{"misspelt level", `"total_blocks", "balance"`, `"total_block", "balance"`, "", schema.UnknownLevel, `"total_blocks"`},
	{"level named twice", `"team_shortage", `, `"shortfall", `, "", schema.InvalidOrder, "positions 1 and 2"},
	{"tolerance outside the order", "{ total_blocks =", "{ whole_days =", "", schema.InvalidOrder, "Add it to the order"},
	{"tolerance in words", `"2%"`, `"2 percent"`, "", schema.InvalidValue, "percentage"},
}
