package cli

import "github.com/spf13/cobra"

func strategyCommand(a *app) *cobra.Command { return &cobra.Command{Use: "strategy"} }
