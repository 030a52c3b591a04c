// Package solver optimises a hierarchy of objectives over a milp.Model, and finds conflicts in an
// infeasible one. It knows nothing of hospitals.
package solver

import (
	"context"
	"io"
	"sync"
	"time"

	"github.com/otsp/otsp/internal/highs"
)

// Engine runs HiGHS. It loads the solver on first use, and is safe for concurrent use.
type Engine struct {
	notice io.Writer

	mutex   sync.Mutex
	loading *loading
	idle    []*highs.Instance
}

// loading is the one attempt to load the solver. Its other fields are set once done is closed.
type loading struct {
	done    chan struct{}
	runtime *highs.Runtime
	err     error
}

// NewEngine returns an engine that writes one line to notice if it has to fetch the solver.
func NewEngine(notice io.Writer) *Engine { return &Engine{notice: notice} }

// Version names the solver without loading it.
func Version() string { return "HiGHS " + highs.Version }

// Prepare starts to load the solver in the background, for a caller that has other work to do first.
func (e *Engine) Prepare(ctx context.Context) { e.load(ctx) }

// load starts loading the solver, unless that has begun. The first caller's context may cut it short, in
// which case the next caller starts again.
func (e *Engine) load(ctx context.Context) *loading {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.loading == nil {
		l := &loading{done: make(chan struct{})}
		e.loading = l
		go func() {
			defer close(l.done)
			if l.runtime, l.err = highs.Load(ctx, e.notice); l.err != nil && ctx.Err() != nil {
				e.mutex.Lock()
				defer e.mutex.Unlock()
				e.loading, l.err = nil, nil
			}
		}()
	}
	return e.loading
}

// acquire returns an instance for one goroutine's use, or nil if ctx ends first.
func (e *Engine) acquire(ctx context.Context) (*highs.Instance, error) {
	e.mutex.Lock()
	if last := len(e.idle) - 1; last >= 0 {
		in := e.idle[last]
		e.idle = e.idle[:last]
		e.mutex.Unlock()
		return in, nil
	}
	e.mutex.Unlock()
	for ctx.Err() == nil {
		l := e.load(ctx)
		select {
		case <-ctx.Done():
			// Give a fetch the time to stop npm and clear up.
			select {
			case <-l.done:
			case <-time.After(500 * time.Millisecond):
			}
		case <-l.done:
			if l.err != nil {
				return nil, l.err
			}
			if l.runtime != nil {
				return l.runtime.NewInstance()
			}
		}
	}
	return nil, nil
}

// release keeps an instance for the next search, unless it failed.
func (e *Engine) release(in *highs.Instance) {
	if in.Err() != nil {
		in.Close()
		return
	}
	e.mutex.Lock()
	defer e.mutex.Unlock()
	e.idle = append(e.idle, in)
}
