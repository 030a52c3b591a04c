package cli

import "github.com/spf13/cobra"

func simulateCommand(a *app) *cobra.Command { return &cobra.Command{Use: "simulate"} }
