package objectives

import (
	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/constraints"
	"github.com/otsp/otsp/milp"
)

// priorityBlocks is the paper's F2.
func priorityBlocks(m *constraints.Model) milp.Expr {
	return countBlocks(m, func(_ int, _ config.Slot, s *config.Subspecialty) bool { return s.Priority })
}
