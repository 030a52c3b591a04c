// Package solver optimises a hierarchy of objectives over a milp.Model, and finds conflicts in an
// infeasible one. It knows nothing of hospitals.
package solver

import (
	"context"
	"errors"
	"io"
	"sync"

	"github.com/otsp/otsp/internal/highs"
)

// Engine runs HiGHS. It loads the solver on first use, and is safe for concurrent use.
type Engine struct {
	// Most searches solve only LPs, and never wait for the full solver to load.
	lean, full pool

	notice io.Writer
	mutex  sync.Mutex
	module []byte
}

// NewEngine returns an engine that writes one line to notice if it has to fetch the solver.
func NewEngine(notice io.Writer) *Engine {
	e := &Engine{notice: notice}
	e.lean.compile = func(ctx context.Context) (*highs.Runtime, error) { return e.compile(ctx, highs.Lean) }
	e.full.compile = func(ctx context.Context) (*highs.Runtime, error) { return e.compile(ctx, highs.Full) }
	return e
}

// Version names the solver without loading it.
func Version() string { return "HiGHS " + highs.Version }

// Prepare starts to load the solver in the background, for a caller that has other work to do first.
func (e *Engine) Prepare(ctx context.Context) { e.lean.load(ctx) }

func (e *Engine) compile(ctx context.Context, edition highs.Edition) (runtime *highs.Runtime, err error) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.module == nil {
		if e.module, err = highs.Module(ctx, e.notice); err != nil {
			return nil, err
		}
	}
	return highs.Load(ctx, e.module, edition)
}

// search runs a search on the lean solver, and if that lacks a function, again on the full one.
func (e *Engine) search(ctx context.Context, options Options, run func(*search)) (err error) {
	for _, from := range []*pool{&e.lean, &e.full} {
		s := newSearch(ctx, e, options)
		if !s.use(from) {
			// Without its functions, the lean solver may not even start.
			if err = s.err; from == &e.lean && errors.Is(err, highs.ErrCrashed) {
				continue
			}
			break
		}
		run(s)
		s.pool.release(s.instance)
		if err = s.failure(); s.pool == &e.full || !errors.Is(err, highs.ErrCrashed) {
			break
		}
		if ctx.Err() != nil {
			return nil //nolint:nilerr // There is no time to search again, and what was found before the crash stands.
		}
	}
	return err
}
