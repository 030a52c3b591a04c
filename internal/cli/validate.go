package cli

import "github.com/spf13/cobra"

func validateCommand(a *app) *cobra.Command { return &cobra.Command{Use: "validate"} }
