package objectives

import (
	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/constraints"
	"github.com/otsp/otsp/milp"
)

// outsidePreference is the paper's F1.
func outsidePreference(m *constraints.Model) milp.Expr {
	return countBlocks(m, func(theatre int, slot config.Slot, s *config.Subspecialty) bool {
		return !s.Compatibility.Prefers(theatre, slot)
	})
}
