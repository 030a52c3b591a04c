package cli

import "github.com/spf13/cobra"

func fmtCommand(a *app) *cobra.Command { return &cobra.Command{Use: "fmt"} }
