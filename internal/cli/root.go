// Package cli is the command line: it reads flags and files, calls the other packages and sets the exit code.
package cli

import (
	"github.com/spf13/cobra"
)

// app is what every command shares.
type app struct{}

func commands(a *app) []*cobra.Command {
	return []*cobra.Command{
		initCommand(a), fitCommand(a), validateCommand(a), fmtCommand(a), strategyCommand(a), planCommand(a),
		checkCommand(a), diffCommand(a), testCommand(a), simulateCommand(a), exportCommand(a), versionCommand(a),
	}
}

// Main runs the command line and returns its exit code.
func Main() int {
	root := &cobra.Command{Use: "otsp"}
	root.AddCommand(commands(&app{})...)
	if root.Execute() != nil {
		return 2
	}
	return 0
}
