package cli

import (
	"errors"
	"maps"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/spf13/cobra"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/tabular"
	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/schema"
	"github.com/otsp/otsp/strategy"
)

// hospitalFlags are the flags of every command that loads a hospital.
type hospitalFlags struct {
	cmd      *cobra.Command
	start    config.Date
	order    []schema.LevelName
	queues   string
	previous string
	// variables holds --var and --var-file in the order given, since the last value of a name wins.
	variables []variableFlag
	// table says how --queues and --previous are read.
	table tabular.Options
	// unscored says that nothing will be planned or scored, so an order that ranks changes needs no --previous.
	unscored bool
}

// variableFlag is either a file or one value.
type variableFlag struct {
	file  string
	value config.Variable
}

// addHospitalFlags adds --start, --queues, --sheet, --var and --var-file.
func addHospitalFlags(cmd *cobra.Command) *hospitalFlags {
	f := &hospitalFlags{cmd: cmd}
	flags := cmd.Flags()
	flags.Var(parsedFlag{"DATE", func(text string) (err error) {
		f.start, err = config.ParseDate(text)
		return err
	}}, "start", "first day of the cycle, as YYYY-MM-DD, in place of the calendar's")
	fileFlag(cmd, &f.queues, "queues", "patients waiting now: a table with the columns subspecialty and queue", "csv", "tsv", "txt", "xlsx", "xlsm")
	flags.StringVar(&f.table.Sheet, "sheet", "", "read the sheet of this `NAME` in a workbook")
	flags.Var(parsedFlag{"NAME=VALUE", func(text string) error {
		name, value, found := strings.Cut(text, "=")
		if name = strings.TrimSpace(name); !found || name == "" {
			return errors.New("write NAME=VALUE, such as anaesthetists=9")
		}
		f.variables = append(f.variables, variableFlag{value: config.Variable{Name: name, Text: value}})
		return nil
	}}, "var", "set a variable (repeatable)")
	flags.Var(parsedFlag{"FILE", func(text string) error {
		if text == "" {
			return errors.New("name a file")
		}
		f.variables = append(f.variables, variableFlag{file: text})
		return nil
	}}, "var-file", "set variables from a file of NAME = VALUE lines (repeatable)")
	_ = cmd.RegisterFlagCompletionFunc("start", cobra.NoFileCompletions)
	_ = cmd.RegisterFlagCompletionFunc("var", cobra.NoFileCompletions)
	return f
}

// withOrder adds --order.
func (f *hospitalFlags) withOrder() *hospitalFlags {
	f.cmd.Flags().Var(parsedFlag{"LEVELS", func(text string) error {
		f.order = nil
		for name := range strings.SplitSeq(text, ",") {
			if name = strings.TrimSpace(name); name == "" {
				return errors.New("list levels with commas between them, such as shortfall,total_blocks")
			}
			f.order = append(f.order, schema.LevelName(name))
		}
		return nil
	}}, "order", "levels to optimise, first to last with commas between, in place of the hierarchy's")
	_ = f.cmd.RegisterFlagCompletionFunc("order", completeOrder)
	return f
}

// withDateOrder adds --date-order, for a command that reads a schedule.
func (f *hospitalFlags) withDateOrder() *hospitalFlags {
	order := newChoice("", tabular.DayFirst, tabular.MonthFirst)
	f.cmd.Flags().Var(parsedFlag{order.Type(), func(text string) error {
		err := order.Set(text)
		f.table.DateOrder = order.value
		return err
	}}, "date-order", "whether the day or the month comes first in a schedule's dates")
	_ = f.cmd.RegisterFlagCompletionFunc("date-order", cobra.FixedCompletions(order.options, cobra.ShellCompDirectiveNoFileComp))
	return f
}

// withPrevious adds --previous and --date-order.
func (f *hospitalFlags) withPrevious() *hospitalFlags {
	fileFlag(f.cmd, &f.previous, "previous", "an earlier schedule, against which the level changes counts", "json", "csv", "xlsx", "xlsm")
	return f.withDateOrder()
}

// load reads a folder into everything that planning needs, and reports what is wrong with it.
func (a *app) load(dir string, f *hospitalFlags) (*schedule.Input, error) {
	defer a.timed("loaded the hospital")()
	source, options, diags := a.parse(dir, f)
	if diags.HasErrors() {
		return nil, a.report(diags)
	}
	in, more := f.input(source, options)
	return in, a.report(diags.Extend(more))
}

// parse reads a folder and the variables files, and keeps their text for diagnostics.
func (a *app) parse(dir string, f *hospitalFlags) (*config.Source, config.Options, hcl.Diagnostics) {
	source, diags := config.ReadDir(dir)
	options, more := f.options(source)
	maps.Copy(a.sources, source.Files)
	return source, options, diags.Extend(more)
}

// options gathers what the flags override.
func (f *hospitalFlags) options(source *config.Source) (config.Options, hcl.Diagnostics) {
	options := config.Options{Start: f.start, Order: f.order}
	var diags hcl.Diagnostics
	for _, flag := range f.variables {
		if flag.file == "" {
			options.Variables = append(options.Variables, flag.value)
			continue
		}
		values, more := source.ReadVariables(flag.file)
		options.Variables, diags = append(options.Variables, values...), diags.Extend(more)
	}
	return options, diags
}

// input runs every stage between parsing and solving, and stops after the first that has errors.
func (f *hospitalFlags) input(source *config.Source, options config.Options) (*schedule.Input, hcl.Diagnostics) {
	h, diags := source.Hospital(options)
	if diags.HasErrors() {
		return nil, diags
	}
	var previous *schedule.Previous
	var more hcl.Diagnostics
	if f.previous != "" {
		table := f.table
		table.Previous = true
		previous, more = tabular.ReadSchedule(h, f.previous, table)
		diags = diags.Extend(more)
	} else if f.unscored {
		previous = &schedule.Previous{}
	}
	if f.queues != "" {
		h, more = tabular.WithQueues(h, f.queues, f.table)
		diags = diags.Extend(more)
	}
	if diags.HasErrors() {
		return nil, diags
	}
	outputs, more := strategy.Derive(h)
	if diags = diags.Extend(more); diags.HasErrors() {
		return nil, diags
	}
	in, more := schedule.NewInput(h, outputs, previous)
	if diags = diags.Extend(more); diags.HasErrors() {
		return nil, diags
	}
	return in, diags
}
