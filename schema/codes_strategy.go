package schema

// The codes of the strategic modules and the simulation.
const (
	CaseExceedsSession Code = "case-exceeds-session"
	NothingToSimulate  Code = "nothing-to-simulate"
)

var strategyCodes = []CodeDoc{
	{
		CaseExceedsSession,
		"The time budget of one case, turnover included, is longer than the subspecialty's session.",
		"Set `whole_day = true` on the subspecialty, lengthen the shift, or correct the duration.",
	},
	{
		NothingToSimulate,
		"No subspecialty has a `workload`, so a simulation has no patients to follow.",
		"Add a `workload` block for each waiting list; `otsp fit` writes them from a case history.",
	},
}
