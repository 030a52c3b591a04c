package schema

// CaseExceedsSession warns that a workload's time budget is longer than its session.
const CaseExceedsSession Code = "case-exceeds-session"

var strategyCodes = []CodeDoc{
	{
		CaseExceedsSession,
		"The time budget of one case, turnover included, is longer than the subspecialty's session.",
		"Set `whole_day = true` on the subspecialty, lengthen the shift, or correct the duration.",
	},
}
