package history

import (
	"slices"
	"strings"
	"time"

	"github.com/agext/levenshtein"
)

// vocabulary is a set of words, without capitals or accents, by which a header is recognised.
type vocabulary []string

func terms(list string) vocabulary { return strings.Fields(list) }

// has forgives one slip in a long word.
func (v vocabulary) has(word string) bool {
	const long = 6
	return slices.ContainsFunc(v, func(known string) bool {
		return word == known || len(known) >= long && len(word) >= len(known)-1 && len(word) <= len(known)+1 &&
			word[0] == known[0] && levenshtein.Distance(word, known, nil) == 1
	})
}

// header is the words of a column's header.
type header []string

func (h header) mentions(vocabularies ...vocabulary) bool {
	return slices.ContainsFunc(vocabularies, func(v vocabulary) bool { return slices.ContainsFunc(h, v.has) })
}

func (h header) onlyMentions(vocabularies ...vocabulary) bool {
	return !slices.ContainsFunc(h, func(word string) bool { return !header{word}.mentions(vocabularies...) })
}

var (
	// groupings run from the finest to the coarsest.
	groupings = []vocabulary{
		terms("subspecialty sub subespecialidade subespecialidad"),
		terms("specialty specialties especialidade specialite specialita discipline fachrichtung fachgebiet"),
		terms("service department dept servico servicio abteilung"),
		terms("team firm equipe equipo"),
	}
	codes  = terms("code id no nr number codigo")
	people = terms("surgeon consultant doctor anaesthetist nurse nursing lead referring admitting")

	dates    = terms("date day data dia fecha datum")
	times    = terms("time timestamp datetime tempo tiempo hora zeit")
	listing  = terms("listed listing list waitlist added referral referred decision dta requested request booking booked inclusao indicacao")
	surgery  = terms("surgery surgical operation operated operating op procedure case service cirurgia cirugia")
	personal = terms("birth dob born nascimento nacimiento naissance death discharge discharged admission admitted export exported extract report updated modified created cancelled")

	lengths = terms("duration length elapsed duracao duracion duree durata dauer")
	minutes = terms("minutes min mins minutos minuten mm")
	hours   = terms("hours hour h hr hrs horas stunden")
	seconds = terms("seconds sec secs segundos sekunden")
	actual  = terms("actual total real")
	// elsewhere marks times that are not those of the case in its theatre.
	elsewhere = terms("booked planned plan scheduled schedule estimated estimate est expected predicted prevista previsto wait waiting waited " +
		"turnover turnaround delay late overrun stay anaesthesia anaesthetic anesthetic anestesia recovery pacu ward cleaning cleanup setup prep " +
		"preop tourniquet bypass days weeks age session shift list")

	rooms    = terms("theatre theater room suite or ot sala saal salle quirofano")
	patients = terms("wheels patient pt")
	entering = terms("in into enter entered entry arrive arrival entrada")
	leaving  = terms("out exit left leave depart departed departure saida salida")
	starting = terms("start started begin began beginn inicio debut incision")
	ending   = terms("end ended finish finished stop fim fin final termino ende closure")
)

// A rank says how well a header suits a column's purpose: 1 is best, and 0 is not at all.

func (h header) subspecialtyRank() int {
	tier := slices.IndexFunc(groupings, func(v vocabulary) bool { return h.mentions(v) })
	switch {
	case tier < 0 || h.mentions(dates, times, people, lengths, minutes):
		return 0
	case slices.Contains(h, "sub") && !h.mentions(groupings[1]):
		return 0
	case h.mentions(codes):
		return 2*tier + 2
	}
	return 2*tier + 1
}

// dateRank puts dates of listing and of surgery level, since only the hospital can choose between them.
func (h header) dateRank() int {
	switch {
	case h.mentions(personal, ending, leaving):
		return 0
	case h.mentions(listing):
		return 1
	case !h.mentions(dates) && !h.onlyMentions(surgery, terms("on of")):
		return 0
	case h.mentions(elsewhere):
		return 3
	case h.mentions(surgery) || h.onlyMentions(dates):
		return 1
	}
	return 2
}

func (h header) surgeryDateRank() int {
	if h.mentions(listing) || h.dateRank() != 1 {
		return 0
	}
	return 1
}

// vagueLength is the rank of a header such as "Operating time", which may as well be a time of day.
const vagueLength = 3

func (h header) minutesRank() int {
	measured := h.mentions(lengths, minutes, hours)
	switch {
	case h.mentions(elsewhere, dates) || h.mentions(starting, ending) && !h.mentions(lengths):
		return 0
	case measured && !h.mentions(lengths) && h.mentions(hours) && (slices.Contains(h, "mm") || !h.mentions(actual, surgery, times) && !h.onlyMentions(hours)):
		return 0
	case measured && h.mentions(actual, rooms):
		return 1
	case measured:
		return 2
	case h.mentions(times) && h.mentions(actual, surgery, rooms):
		return vagueLength
	}
	return 0
}

// unit returns what a plain number under this header counts.
func (h header) unit() time.Duration {
	switch {
	case h.mentions(minutes):
	case h.mentions(hours):
		return time.Hour
	case h.mentions(seconds) || len(h) > 1 && h[len(h)-1] == "s":
		return time.Second
	}
	return time.Minute
}

// clockRank prefers entering and leaving the room to the operation itself, since a block holds both.
func (h header) clockRank(room, operation vocabulary) int {
	switch {
	case h.mentions(elsewhere, personal, lengths):
		return 0
	case h.mentions(room) && (h.mentions(rooms, patients) || h.onlyMentions(room, times, dates)):
		return 1
	case h.mentions(operation):
		return 2
	}
	return 0
}

func (h header) startRank() int { return h.clockRank(entering, starting) }
func (h header) endRank() int   { return h.clockRank(leaving, ending) }

func (h header) theatreRank() int {
	switch {
	case !h.mentions(rooms) || !h.onlyMentions(rooms, codes, actual, terms("operating op name used de cirurgica cirurgia")):
		return 0
	case h.mentions(codes):
		return 2
	}
	return 1
}
