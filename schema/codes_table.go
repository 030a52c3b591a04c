package schema

// The codes of tables, case histories and init. Codes explains each.
const (
	UnreadableTable Code = "unreadable-table"
	TableTooLarge   Code = "table-too-large"
	EmptyTable      Code = "empty-table"
	UnknownSheet    Code = "unknown-sheet"
	AmbiguousSheet  Code = "ambiguous-sheet"
	MissingColumn   Code = "missing-column"
	AmbiguousColumn Code = "ambiguous-column"
	RaggedRow       Code = "ragged-row"
	InvalidCell     Code = "invalid-cell"
	AmbiguousDate   Code = "ambiguous-date"
	AmbiguousNumber Code = "ambiguous-number"
	AmbiguousName   Code = "ambiguous-name"
	DoubledQueue    Code = "doubled-queue"
	QueueNotListed  Code = "queue-not-listed"
	InvalidPlanFile Code = "invalid-plan-file"
	SheetsDisagree  Code = "sheets-disagree"
)

var tableCodes = []CodeDoc{
	{UnreadableTable, "A history, queues file or schedule is missing, damaged, encrypted or in a format that is not read.", "Save it as CSV or .xlsx, without a password."},
	{TableTooLarge, "A table is past a limit of rows, size or different names.", "Keep only the rows and columns that are needed."},
	{EmptyTable, "A table has no header, or no usable row under it.", "Check that the right file and sheet were saved."},
	{UnknownSheet, "The workbook has no sheet of the name given.", "Give --sheet one of the names listed."},
	{AmbiguousSheet, "Several sheets of a workbook have the columns needed.", "Choose one with --sheet."},
	{MissingColumn, "A column that is needed was not found among the headers.", "Rename the header, or name the column with the flag shown."},
	{AmbiguousColumn, "Several columns could serve the same purpose.", "Name one with the flag shown, or rename the other."},
	{RaggedRow, "A CSV row has more cells than the header.", "Put quotation marks around values that hold the separator."},
	{InvalidCell, "A cell is empty, or does not hold what its column needs.", "Correct the cell, or remove the row."},
	{AmbiguousDate, "Dates could be day first or month first, or are written in both orders.", "Add --date-order, or write dates as YYYY-MM-DD."},
	{AmbiguousNumber, "A number such as 1,234 could be a fraction or over a thousand.", "Leave thousands marks out, or add --decimal-mark for a case history."},
	{AmbiguousName, "A name in a table fits several of the hospital's equally well.", "Spell it exactly as the hospital does."},
	{DoubledQueue, "A queues file has two rows for one subspecialty.", "Keep one."},
	{QueueNotListed, "A queues file leaves out a subspecialty that has a workload.", "Add a row for it, with 0 if nobody waits."},
	{InvalidPlanFile, "A JSON file is not a plan with a schedule.", "Use a file written by otsp plan --out plan.json."},
	{SheetsDisagree, "The timetable and the list of assignments in a workbook differ.", "Check that the sheet used is the one meant, or choose with --sheet."},
}
