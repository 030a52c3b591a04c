package solver

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/otsp/otsp/milp"
)

var knobs = func() map[string]int {
	m := map[string]int{}
	for _, kv := range os.Environ() {
		k, v, _ := strings.Cut(kv, "=")
		if i, err := strconv.Atoi(v); err == nil {
			m[k] = i
		}
	}
	return m
}()

func knob(name string, def int) int {
	if v, ok := knobs[name]; ok {
		return v
	}
	return def
}

var traceLevel = knob("TR", 0)

var began = time.Now()

func now() time.Duration { return time.Since(began).Round(time.Millisecond) }

func trace(level int, format string, args ...any) {
	if level <= traceLevel {
		fmt.Fprintf(os.Stderr, "%8v "+format+"\n", append([]any{now()}, args...)...)
	}
}

func (p *problem) nfree() (n int) {
	if p == nil {
		return -1
	}
	for j := range p.cols {
		if p.free(milp.Col(j)) {
			n++
		}
	}
	return n
}

func (p *problem) values(x []float64) (v []float64) {
	if x != nil {
		for i := range p.levels {
			v = append(v, p.levels[i].value(x))
		}
	}
	return v
}

type optioner interface {
	SetInt(string, int)
	SetFloat(string, float64)
	SetBool(string, bool)
	SetString(string, string)
}

func tune(o optioner, env string) {
	for _, kv := range strings.Fields(os.Getenv(env)) {
		k, v, _ := strings.Cut(kv, "=")
		if i, err := strconv.Atoi(v); err == nil {
			o.SetInt(k, i)
		} else if f, err := strconv.ParseFloat(v, 64); err == nil {
			o.SetFloat(k, f)
		} else if v == "true" || v == "false" {
			o.SetBool(k, v == "true")
		} else {
			o.SetString(k, v)
		}
	}
}

func lpTune(o optioner) { tune(o, "LPO") }
