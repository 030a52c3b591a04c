package cli

import "github.com/spf13/cobra"

func fitCommand(a *app) *cobra.Command { return &cobra.Command{Use: "fit"} }
