package cli

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/spf13/cobra"

	"github.com/otsp/otsp/internal/report"
)

func validateCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{Use: "validate [DIR]", Short: "Find mistakes in a hospital without solving", Example: "  otsp validate my-hospital"}
	takesDir(cmd)
	hospital := addHospitalFlags(cmd).withOrder().withPrevious()
	output := formatFlag(cmd, formatText, formatJSON)
	strict := cmd.Flags().Bool("strict", false, "fail on warnings too")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		in, diags := a.read(dirArg(args), hospital)
		if in != nil {
			diags = diags.Extend(in.Count())
		}
		v := report.NewValidation(diags, *strict)
		if *output == formatJSON {
			if err := report.WriteJSON(a.stdout, v); err != nil {
				return err
			}
		} else {
			a.print(report.DiagnosticsText(a.terminal, a.sources, diags))
		}
		if !v.Valid {
			return exitInput
		}
		return nil
	}
	return cmd
}

func validationFailure(diags hcl.Diagnostics) any { return report.NewValidation(diags, false) }
