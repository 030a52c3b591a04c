package simulate

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"hash"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/schema"
)

type digest [sha256.Size]byte

// hasher builds a digest. Writes to a hash never fail.
type hasher struct {
	sum    hash.Hash
	buffer *bufio.Writer
}

func newHasher() hasher {
	sum := sha256.New()
	return hasher{sum: sum, buffer: bufio.NewWriter(sum)}
}

func (h hasher) ints(values ...int) {
	for _, value := range values {
		_, _ = h.buffer.Write(binary.AppendVarint(h.buffer.AvailableBuffer(), int64(value)))
	}
}

func (h hasher) float(value float64) {
	_, _ = h.buffer.Write(binary.LittleEndian.AppendUint64(h.buffer.AvailableBuffer(), math.Float64bits(value)))
}

func (h hasher) flags(values ...bool) {
	h.ints(len(values))
	for _, value := range values {
		if value {
			h.ints(1)
		} else {
			h.ints(0)
		}
	}
}

func (h hasher) text(value string) {
	h.ints(len(value))
	_, _ = h.buffer.WriteString(value)
}

func (h hasher) digest() digest {
	h.buffer.Flush()
	return digest(h.sum.Sum(nil))
}

// stream returns the random numbers for one purpose of one list in one run. It is keyed by name, so neither
// the policy nor the other lists change what it draws.
func stream(seed int64, run int, list, purpose string, cycle int) *rand.Rand {
	key := binary.LittleEndian.AppendUint64(nil, uint64(seed))
	key = binary.AppendVarint(binary.AppendVarint(key, int64(run)), int64(cycle))
	sum := sha256.Sum256(append(key, purpose+"\x00"+list...))
	return rand.New(rand.NewPCG(binary.LittleEndian.Uint64(sum[:8]), binary.LittleEndian.Uint64(sum[8:])))
}

// layoutDigest covers all of a hospital that changes with the start of its cycle, but for the dates.
func layoutDigest(h *config.Hospital) digest {
	sum := newHasher()
	sum.ints(len(h.Calendar.Days))
	for _, day := range h.Calendar.Days {
		sum.ints(int(day.Date.Weekday()), day.Week)
	}
	for i := range h.Theatres {
		sum.flags(h.Theatres[i].Open...)
	}
	for _, pool := range h.Anaesthetists {
		sum.ints(pool.Available...)
	}
	for i := range h.Subspecialties {
		s := &h.Subspecialties[i]
		for _, team := range s.Teams {
			sum.ints(team.Available...)
		}
		sum.ints(len(s.Compatibility.Preferred))
		for _, row := range s.Compatibility.Preferred {
			sum.flags(row...)
		}
	}
	return sum.digest()
}

// problemDigest is equal for two cycles of a study only if they pose the same problem. Rules and objectives
// enter by their values, so it holds whether they read the date, the queue or neither.
func problemDigest(policy Policy, c *cycle, in *schedule.Input, countsChanges bool) digest {
	sum, h := newHasher(), in.Hospital
	sum.text(string(policy))
	sum.text(string(c.layout[:]))
	readsQueue := h.Hierarchy.Uses(schema.Backlog)
	for _, out := range in.Strategy {
		sum.ints(out.MinBlocks, out.MaxBlocks)
		if readsQueue {
			sum.ints(out.Queue.Value)
		}
	}
	if countsChanges {
		// The next cycle reads this one's schedule, dates and all.
		sum.ints(int(h.Calendar.Start), in.Lost)
		for _, row := range in.Before {
			sum.ints(row...)
		}
	}
	for i := range in.Evaluated.Rules {
		rule := &in.Evaluated.Rules[i]
		sum.ints(len(rule.Groups))
		for _, group := range rule.Groups {
			sum.float(group.Min)
			sum.float(group.Max)
		}
		eachPair(h, func(theatre int, slot config.Slot, subspecialty int) {
			if member, ok := rule.At(theatre, slot, subspecialty); ok {
				sum.ints(member.Group, member.Value)
				sum.float(member.Weight)
			} else {
				sum.ints(-1)
			}
		})
	}
	for _, name := range slices.Sorted(maps.Keys(in.Evaluated.Objectives)) {
		if objective := in.Evaluated.Objectives[name]; h.Hierarchy.Uses(name) {
			eachPair(h, func(theatre int, slot config.Slot, subspecialty int) {
				sum.float(objective.At(theatre, slot, subspecialty))
			})
		}
	}
	return sum.digest()
}

func eachPair(h *config.Hospital, visit func(theatre int, slot config.Slot, subspecialty int)) {
	for theatre := range h.Theatres {
		for slot, open := range h.Theatres[theatre].Open {
			for subspecialty := 0; open && subspecialty < len(h.Subspecialties); subspecialty++ {
				visit(theatre, config.Slot(slot), subspecialty)
			}
		}
	}
}
