package cli

import (
	"errors"
	"io"
	"os"
	"runtime"
	"strings"
	"sync"
	"syscall"

	"golang.org/x/term"

	"github.com/otsp/otsp/internal/report"
)

// output is standard output. It remembers its first failure and drops the rest, so that a command still
// writes its files when the reader has gone.
type output struct {
	mu   sync.Mutex
	w    io.Writer
	used bool
	err  error
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.err == nil && len(p) > 0 {
		o.used = true
		_, o.err = o.w.Write(p)
	}
	return len(p), nil
}

// failure returns what went wrong. A reader that stops early, as head does, is no failure.
func (o *output) failure() error {
	o.mu.Lock()
	defer o.mu.Unlock()
	const windowsBrokenPipe, windowsPipeClosing = syscall.Errno(109), syscall.Errno(232)
	if errors.Is(o.err, syscall.EPIPE) ||
		runtime.GOOS == "windows" && (errors.Is(o.err, windowsBrokenPipe) || errors.Is(o.err, windowsPipeClosing)) {
		return nil
	}
	if pathErr, ok := errors.AsType[*os.PathError](o.err); ok {
		return pathErr.Err
	}
	return o.err
}

// writeIfUnused writes a document unless another has begun, and then takes no more. It does not wait for
// a write that is stuck on a slow reader.
func (o *output) writeIfUnused(document any) {
	if !o.mu.TryLock() {
		return
	}
	defer o.mu.Unlock()
	if !o.used {
		o.used = true
		o.err = report.WriteJSON(o.w, document)
		o.w = io.Discard
	}
}

// console is standard error, shared by logs, diagnostics and a progress bar.
type console struct {
	terminal    report.Terminal
	interactive bool

	mu sync.Mutex
	w  io.Writer
	// status says that the last line is a progress bar, which the next write replaces.
	status bool
}

func newConsole(file *os.File) *console {
	return &console{w: file, terminal: describeTerminal(file), interactive: takesEscapes(file)}
}

func (c *console) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.clearStatus()
	return c.w.Write(p)
}

// setStatus shows a line that does not stay. An empty one only clears the last.
func (c *console) setStatus(line string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if line == "" {
		c.clearStatus()
		return
	}
	_, _ = io.WriteString(c.w, "\r"+line+"\x1b[K")
	c.status = true
}

func (c *console) clearStatus() {
	if c.status {
		_, _ = io.WriteString(c.w, "\r\x1b[K")
		c.status = false
	}
}

// notices turns the solver's lines into notices.
type notices struct{ a *app }

func (n notices) Write(p []byte) (int, error) {
	for line := range strings.Lines(string(p)) {
		n.a.notice(strings.TrimSpace(line))
	}
	return len(p), nil
}

func takesEscapes(file *os.File) bool {
	if runtime.GOOS == "windows" && os.Getenv("WT_SESSION") == "" && os.Getenv("TERM_PROGRAM") == "" {
		// The old Windows console prints escape sequences as they are.
		return false
	}
	return term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

func describeTerminal(file *os.File) report.Terminal {
	width, _, err := term.GetSize(int(file.Fd()))
	if err != nil {
		width = 0
	}
	return report.Terminal{Colour: takesEscapes(file) && os.Getenv("NO_COLOR") == "", Width: width}
}
