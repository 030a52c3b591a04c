package schema

// The codes of the command line.
const (
	WrongUsage    Code = "wrong-usage"
	CommandFailed Code = "command-failed"
	Interrupted   Code = "interrupted"
)

var reviewCodes = []CodeDoc{
	{WrongUsage, "A command, flag or argument is unknown, missing or has a value that it cannot take.", "Run the command with --help to see its flags and an example."},
	{CommandFailed, "The program or its solver failed, or a result could not be written.", "Mend the cause that the message names, such as a full disk. If it names an internal fault, report it with the files."},
	{Interrupted, "The command was stopped by Ctrl-C or a signal before it had a result.", "Run it again. To bound a long search, use --time-limit."},
}
