package report

import (
	"github.com/hashicorp/hcl/v2"
)

// Validation is the result of validate.
type Validation struct {
	Envelope
	Valid        bool `json:"valid"`
	ErrorCount   int  `json:"error_count"`
	WarningCount int  `json:"warning_count"`
}

// NewValidation counts the diagnostics. Where strict, a warning also makes the hospital invalid.
func NewValidation(diags hcl.Diagnostics, strict bool) Validation {
	v := Validation{Envelope: NewEnvelope(diags)}
	for _, d := range v.Diagnostics {
		if d.Severity == "error" {
			v.ErrorCount++
		} else {
			v.WarningCount++
		}
	}
	v.Valid = v.ErrorCount == 0 && (!strict || v.WarningCount == 0)
	return v
}
