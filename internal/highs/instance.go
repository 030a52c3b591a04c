package highs

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
)

// Instance is one single-threaded copy of the solver. It never gives memory back. After the first failure
// its calls do nothing and Err says why, so a caller checks once, after a run.
type Instance struct {
	ctx         context.Context
	module      api.Module
	functions   map[function]api.Function
	clock       clock
	memoryLimit uint64
	// scratch holds the addresses of the current call's arrays.
	scratch []uint64
	err     error
}

// ErrCrashed reports a trap.
var ErrCrashed = errors.New("the solver crashed")

// function is the minified name of an export.
type function string

// NewInstance starts a copy of the solver.
func (r *Runtime) NewInstance() (*Instance, error) {
	in := &Instance{functions: map[function]api.Function{}, memoryLimit: maxMemory}
	in.ctx = context.WithValue(context.Background(), instanceKey{}, in)
	var err error
	in.module, err = r.runtime.InstantiateModule(in.ctx, r.module, wazero.NewModuleConfig().WithName("").WithStartFunctions())
	if err != nil {
		return nil, fmt.Errorf("the solver could not be started: %w", err)
	}
	in.call(fnConstructors)
	return in, in.err
}

// Err returns the failure that made the instance unusable, if any.
func (in *Instance) Err() error { return in.err }

// LimitMemory makes the instance fail with ErrOutOfMemory rather than grow past a size.
func (in *Instance) LimitMemory(bytes uint64) { in.memoryLimit = min(bytes, maxMemory) }

// Close frees the instance, unless an abandoned run is still using it.
func (in *Instance) Close() {
	if !errors.Is(in.err, ErrAbandoned) {
		_ = in.module.Close(in.ctx)
	}
}

func (in *Instance) lookup(f function) api.Function {
	if in.functions[f] == nil {
		in.functions[f] = in.module.ExportedFunction(string(f))
	}
	return in.functions[f]
}

func (in *Instance) call(f function, args ...uint64) uint64 {
	if in.err != nil {
		return 0
	}
	return in.result(in.lookup(f).Call(in.ctx, args...))
}

func (in *Instance) result(values []uint64, err error) uint64 {
	switch {
	case errors.Is(err, ErrOutOfMemory):
		in.err = ErrOutOfMemory
	case err != nil:
		cause, _, _ := strings.Cut(err.Error(), "\n")
		in.err = fmt.Errorf("%w: %s", ErrCrashed, cause)
	case len(values) > 0:
		return values[0]
	}
	return 0
}

// reserve allocates solver memory until the next release, and returns its address and a view of it that
// is valid until the next call.
func (in *Instance) reserve(size int) (uint64, []byte) {
	address := uint64(uint32(in.call(fnMalloc, uint64(max(size, 1)))))
	if address == 0 && in.err == nil {
		in.err = ErrOutOfMemory
	}
	in.scratch = append(in.scratch, address)
	return address, in.view(address, size)
}

func (in *Instance) view(address uint64, size int) []byte {
	if in.err == nil {
		if view, ok := in.module.Memory().Read(uint32(address), uint32(size)); ok {
			return view
		}
		in.err = fmt.Errorf("%w: an array lies outside its memory", ErrCrashed)
	}
	return make([]byte, size)
}

func (in *Instance) release() {
	for _, address := range in.scratch {
		in.call(fnFree, address)
	}
	in.scratch = in.scratch[:0]
}

func (in *Instance) floats(values []float64) uint64 {
	address, view := in.reserve(8 * len(values))
	for i, value := range values {
		binary.LittleEndian.PutUint64(view[8*i:], math.Float64bits(value))
	}
	return address
}

func (in *Instance) ints(values []int32) uint64 {
	address, view := in.reserve(4 * len(values))
	for i, value := range values {
		binary.LittleEndian.PutUint32(view[4*i:], uint32(value))
	}
	return address
}

func (in *Instance) text(value string) uint64 {
	address, view := in.reserve(len(value) + 1)
	view[copy(view, value)] = 0
	return address
}

func (in *Instance) readFloats(address uint64, count int) []float64 {
	values, view := make([]float64, count), in.view(address, 8*count)
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(view[8*i:]))
	}
	return values
}

func (in *Instance) readInts(address uint64, count int) []int32 {
	values, view := make([]int32, count), in.view(address, 4*count)
	for i := range values {
		values[i] = int32(binary.LittleEndian.Uint32(view[4*i:]))
	}
	return values
}
