package solver

import (
	"context"
	"sync"
	"time"

	"github.com/otsp/otsp/internal/highs"
)

// pool lends out instances of one edition of the solver, which it loads on first use.
type pool struct {
	compile func(context.Context) (*highs.Runtime, error)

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

// load starts loading the solver, unless that has begun. The first caller's context may cut it short, in
// which case the next caller starts again.
func (p *pool) load(ctx context.Context) *loading {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.loading == nil {
		l := &loading{done: make(chan struct{})}
		p.loading = l
		go func() {
			defer close(l.done)
			if l.runtime, l.err = p.compile(ctx); l.err != nil && ctx.Err() != nil {
				p.mutex.Lock()
				defer p.mutex.Unlock()
				p.loading, l.err = nil, nil
			}
		}()
	}
	return p.loading
}

// acquire returns an instance for one goroutine's use, or nil if ctx ends first.
func (p *pool) acquire(ctx context.Context) (*highs.Instance, error) {
	p.mutex.Lock()
	if last := len(p.idle) - 1; last >= 0 {
		in := p.idle[last]
		p.idle = p.idle[:last]
		p.mutex.Unlock()
		return in, nil
	}
	p.mutex.Unlock()
	for ctx.Err() == nil {
		l := p.load(ctx)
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
func (p *pool) release(in *highs.Instance) {
	if in.Err() != nil {
		in.Close()
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.idle = append(p.idle, in)
}
