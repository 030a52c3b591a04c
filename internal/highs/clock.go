package highs

import "time"

// Work measures effort in readings of the solver's clock, which HiGHS takes several times a pivot. Unlike
// time, it is the same on every machine.
type Work int64

// runLimit is the time limit that HiGHS is given. Its clock only gets there by a jump.
const runLimit = 24 * time.Hour

// clock is the only time that HiGHS sees. It ticks once a reading, so no search depends on the machine's
// speed, and it jumps past runLimit to stop a run, upon which HiGHS returns its best solution.
type clock struct {
	now time.Duration
	// stop, budget and spent belong to the current run. A budget of 0 is unlimited.
	stop          <-chan struct{}
	budget, spent Work
}

func (c *clock) read() time.Duration {
	c.now++
	c.spent++
	stopped := c.budget > 0 && c.spent > c.budget
	select {
	case <-c.stop:
		stopped = true
	default:
	}
	// Every reading jumps, since a sub-solver started after the first jump would measure from there.
	if stopped && c.now < 1<<62 {
		c.now += 2 * runLimit
	}
	return c.now
}
