package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/otsp/otsp/schema"
)

func completionCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "completion bash|zsh|fish|powershell",
		Short: "Print a script that lets a shell complete commands and flags",
		Example: `  source <(otsp completion bash)
  otsp completion zsh > "${fpath[1]}/_otsp"
  otsp completion fish > ~/.config/fish/completions/otsp.fish`,
		ValidArgs: []string{"bash", "zsh", "fish", "powershell"},
		RunE: func(cmd *cobra.Command, args []string) error {
			switch strings.Join(args, " ") {
			case "bash":
				return cmd.Root().GenBashCompletionV2(a.stdout, true)
			case "zsh":
				return cmd.Root().GenZshCompletion(a.stdout)
			case "fish":
				return cmd.Root().GenFishCompletion(a.stdout, true)
			case "powershell":
				return cmd.Root().GenPowerShellCompletionWithDesc(a.stdout)
			}
			return usageErrorf("name one shell: bash, zsh, fish or powershell")
		},
	}
}

// completeDirs offers folders for the first n arguments.
func completeDirs(n int) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
		if len(args) >= n {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		return nil, cobra.ShellCompDirectiveFilterDirs
	}
}

// completeOrder offers the built-in levels that a comma-separated list does not hold yet.
func completeOrder(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	chosen := typed[:strings.LastIndex(typed, ",")+1]
	var offers []string
	for _, level := range schema.BuiltinLevels() {
		if !strings.Contains(","+chosen, ","+string(level.Name)+",") {
			offers = append(offers, cobra.CompletionWithDesc(chosen+string(level.Name), level.Description))
		}
	}
	return offers, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}
