package constraints

import (
	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/schedule"
)

// Member is the smallest piece of a limit that a model can leave out, such as one subspecialty's teams in one slot.
type Member struct {
	Limit schedule.Limit
	// Index is the subspecialty or a rule's group, and 0 for anaesthetists.
	Index int
	// Slot is 0 unless the limit is on staff.
	Slot config.Slot
}

// nobody stands for the subspecialty of a subject that has none.
const nobody = -1

func (m *Model) subject(subspecialty int) schedule.Subject {
	if subspecialty == nobody {
		return schedule.Subject{}
	}
	return schedule.Subject{Subspecialty: m.Input.Hospital.Subspecialties[subspecialty].Name}
}

func (m *Model) slotSubject(subspecialty int, slot config.Slot) schedule.Subject {
	subject := m.subject(subspecialty)
	subject.Date, subject.Shift = m.Input.Hospital.Calendar.When(slot)
	return subject
}
