package objectives

import (
	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/constraints"
	"github.com/otsp/otsp/milp"
)

// totalBlocks is the paper's F3.
func totalBlocks(m *constraints.Model) milp.Expr {
	return countBlocks(m, func(int, config.Slot, *config.Subspecialty) bool { return true })
}
