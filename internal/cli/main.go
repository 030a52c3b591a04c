package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/hashicorp/hcl/v2"
	"github.com/spf13/cobra"

	"github.com/otsp/otsp/internal/atomicfile"
	"github.com/otsp/otsp/schema"
)

// exitCode is an error that a command returns once it has said all that there is to say.
type exitCode int

const (
	// exitInput means that the input has errors, or that a check or test found something.
	exitInput exitCode = 1
	// exitFailure means wrong usage, or that the program or its solver failed.
	exitFailure     exitCode = 2
	exitInfeasible  exitCode = 3
	exitOutOfTime   exitCode = 4
	exitInterrupted exitCode = 130
)

func (c exitCode) Error() string { return fmt.Sprintf("exit code %d", int(c)) }

// usageError is a fault in the command line itself.
type usageError struct{ error }

func usageErrorf(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// How long an interrupted command may take to end by itself.
const (
	interruptGrace = 250 * time.Millisecond
	// resultGrace is for a command that has a best result so far to score and write.
	resultGrace = 20 * time.Second
)

// Main runs the command line and returns its exit code.
func Main() int {
	postponeFirstCollection()
	interrupts := make(chan os.Signal, 2)
	signal.Notify(interrupts, os.Interrupt, syscall.SIGTERM)
	// Without this, a closed pipe would kill the program before it has written its files.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	a := newApp()
	return int(a.run(rootCommand(a), os.Args[1:], interrupts))
}

// postponeFirstCollection lets the heap reach 32 MB, not 4, before garbage is first collected. A quick
// command then never collects, and a long one goes on as usual.
func postponeFirstCollection() {
	if os.Getenv("GOGC") == "" {
		runtime.AddCleanup(new([32]byte), func(usual int) { debug.SetGCPercent(usual) }, debug.SetGCPercent(800))
	}
}

// run runs the command on its own goroutine, so that an interrupt also ends a stage that reads no context.
func (a *app) run(root *cobra.Command, args []string, interrupts <-chan os.Signal) exitCode {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	root.SetArgs(args)
	a.jsonLogs.Store(flagValue(args, "--log-format") == string(formatJSON))
	wantsJSON := flagValue(args, "--format") == string(formatJSON)
	if cmd, _, err := root.Find(args); err == nil && cmd.Name() == "validate" {
		a.failureJSON = validationFailure
	}

	finished := make(chan error, 1)
	go func() { finished <- a.execute(ctx, root) }()
	var err error
	select {
	case err = <-finished:
		if failure := a.stdout.failure(); failure != nil {
			err = fmt.Errorf("cannot write to standard output: %w", failure)
		}
	case <-interrupts:
		cancel()
		err = a.awaitInterrupted(finished, interrupts)
	}

	code := a.explain(err)
	if ctx.Err() != nil {
		code = exitInterrupted
	}
	if code != 0 && wantsJSON {
		a.stdout.writeIfUnused(a.failureJSON(a.diagnostics()))
	}
	return code
}

func (a *app) execute(ctx context.Context, root *cobra.Command) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			a.log.Debug().Msg(string(debug.Stack()))
			err = fmt.Errorf("internal fault: %v\nThis is a fault in otsp, not in your files. Please report it with the output of the same command under --log-level debug", fault)
		}
	}()
	cmd, err := root.ExecuteContextC(ctx)
	if _, usage := errors.AsType[usageError](err); usage || err != nil && !a.started {
		return usageErrorf("%s\nRun \"%s --help\" for usage", strings.TrimSpace(err.Error()), cmd.CommandPath())
	}
	return err
}

func (a *app) awaitInterrupted(finished <-chan error, interrupts <-chan os.Signal) error {
	grace := interruptGrace
	if a.graceful.Load() {
		grace = resultGrace
	}
	select {
	case err := <-finished:
		return err
	case <-interrupts:
	case <-time.After(grace):
	}
	atomicfile.Abandon()
	return context.Canceled
}

// explain reports an error that the command has not reported itself, and gives its exit code.
func (a *app) explain(err error) exitCode {
	if err == nil {
		return 0
	}
	if code, ok := errors.AsType[exitCode](err); ok {
		return code
	}
	kind, message := schema.CommandFailed, err.Error()
	if _, ok := errors.AsType[usageError](err); ok {
		kind = schema.WrongUsage
	} else if errors.Is(err, context.Canceled) {
		kind, message = schema.Interrupted, "interrupted"
	}
	summary, detail, _ := strings.Cut(strings.ReplaceAll(message, "\t", "  "), "\n")
	if detail = strings.TrimSpace(detail); detail != "" && !strings.HasSuffix(detail, ".") {
		detail += "."
	}
	diags := hcl.Diagnostics{kind.Error(hcl.Range{}, capitalised(summary), detail)}
	a.keep(diags)
	a.show(nil, diags)
	return exitFailure
}

// capitalised starts a sentence, unless its first word is a name such as a file's.
func capitalised(text string) string {
	word, _, _ := strings.Cut(text, " ")
	if text == "" || strings.ContainsFunc(word, func(r rune) bool { return !unicode.IsLetter(r) }) {
		return text
	}
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:]
}

// flagValue finds a flag without parsing the rest, so that even wrong usage is answered in the format asked for.
func flagValue(args []string, flag string) string {
	value := ""
	for i, arg := range args {
		if arg == "--" {
			break
		}
		if rest, ok := strings.CutPrefix(arg, flag+"="); ok {
			value = rest
		} else if arg == flag && i+1 < len(args) {
			value = args[i+1]
		}
	}
	return strings.ToLower(value)
}
