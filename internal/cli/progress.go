package cli

import (
	"cmp"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/otsp/otsp/internal/report"
)

const (
	// progressDelay keeps quick commands from flickering.
	progressDelay = 500 * time.Millisecond
	progressTick  = 200 * time.Millisecond
)

// progress is a bar on standard error, shown only on a terminal. It is safe for concurrent use.
type progress struct {
	mu    sync.Mutex
	steps int
	label string
	// done removes the bar. Call it before printing a result; calling it again does nothing.
	done func()
}

// progress starts a bar of total steps.
func (a *app) progress(total int, label string) *progress {
	p := &progress{label: label, done: func() {}}
	if !a.stderr.interactive || a.jsonLogs.Load() {
		return p
	}
	stop := make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() { p.draw(a.stderr, max(total, 1), stop) })
	p.done = sync.OnceFunc(func() {
		close(stop)
		drawing.Wait()
	})
	return p
}

// set says how many steps are finished, and what is being worked on.
func (p *progress) set(steps int, label string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.steps, p.label = steps, label
}

// add counts one more finished step.
func (p *progress) add() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.steps++
}

func (p *progress) draw(c *console, total int, stop <-chan struct{}) {
	defer c.setStatus("")
	bar := progressbar.NewOptions(total, progressbar.OptionSetWriter(io.Discard), progressbar.OptionSetWidth(20),
		progressbar.OptionShowCount(), progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	start := time.Now()
	for wait := progressDelay; ; wait = progressTick {
		select {
		case <-stop:
			return
		case <-time.After(wait):
		}
		p.mu.Lock()
		steps, label := min(p.steps, total), p.label
		p.mu.Unlock()
		_ = bar.Set(steps)
		_ = bar.RenderBlank()
		line := strings.TrimSpace(bar.String()) + " " + time.Since(start).Truncate(time.Second).String() + "  " + report.Safe(label)
		c.setStatus(report.Truncate(line, cmp.Or(c.terminal.Width, 80)-1))
	}
}
