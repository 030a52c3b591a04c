// Package cli is the command line: it reads flags and files, calls the other packages and sets the exit code.
package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

func commands(a *app) []*cobra.Command {
	return []*cobra.Command{
		initCommand(a), fitCommand(a), validateCommand(a), fmtCommand(a), strategyCommand(a), planCommand(a),
		checkCommand(a), diffCommand(a), testCommand(a), simulateCommand(a), exportCommand(a), versionCommand(a),
	}
}

func rootCommand(a *app) *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "otsp",
		Short: "Plan a hospital's elective surgery",
		Long: `otsp plans a hospital's elective surgery. It reads a folder of HCL files, works out how much
theatre time each waiting list needs, and finds the best schedule for the cycle.`,
		Example: `  otsp init my-hospital
  otsp plan my-hospital --out schedule.xlsx`,
		Version:       programVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)

	level := newChoice[logLevel]("warn", "debug", "info", "error", "off")
	level.register(root, root.PersistentFlags(), "log-level", "least level of the logs on standard error")
	logFormat := newChoice(formatText, formatJSON)
	logFormat.register(root, root.PersistentFlags(), "log-format", "format of the logs")
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		a.startLogs(level.value, logFormat.value)
		// Cobra checks these only after this hook, when its errors could not be told from a command's own.
		if err := cmd.ValidateRequiredFlags(); err != nil {
			return err
		}
		if err := cmd.ValidateFlagGroups(); err != nil {
			return err
		}
		a.started = true
		return nil
	}

	root.AddCommand(commands(a)...)
	root.AddCommand(completionCommand(a))
	root.SetHelpCommand(helpCommand())
	return root
}

// helpCommand replaces cobra's, which answers an unknown topic with success.
func helpCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "help [COMMAND]",
		Short:   "Explain a command",
		Example: "  otsp help plan",
		Args:    cobra.MaximumNArgs(1),
		ValidArgsFunction: func(cmd *cobra.Command, _ []string, _ string) ([]string, cobra.ShellCompDirective) {
			var names []string
			for _, sibling := range cmd.Root().Commands() {
				if sibling.IsAvailableCommand() {
					names = append(names, cobra.CompletionWithDesc(sibling.Name(), sibling.Short))
				}
			}
			return names, cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			topic, _, err := cmd.Root().Find(args)
			if err != nil {
				return usageErrorf("%w", err)
			}
			topic.InitDefaultHelpFlag()
			return topic.Help()
		},
	}
}

// takesDir sets a command up for one optional argument, the hospital's folder.
func takesDir(cmd *cobra.Command) {
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) > 1 {
			return fmt.Errorf("expected one folder, but got %d arguments: %s", len(args), strings.Join(args, " "))
		}
		return nil
	}
	cmd.ValidArgsFunction = completeDirs(1)
}

// dirArg returns the folder that a command was given, by default the current one.
func dirArg(args []string) string {
	if len(args) == 0 {
		return "."
	}
	return args[0]
}
