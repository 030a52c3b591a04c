package config_test

import (
	"fmt"
	"testing"

	"github.com/otsp/otsp/schema"
)

func TestShiftsPastMidnight(t *testing.T) {
	withNight := func(start, end string) string {
		return edit(t, small, "calendar {\n", fmt.Sprintf("calendar {\n"+
			"shift \"day\" {\nstart = \"06:00\"\nend = \"13:00\"\n}\nshift \"night\" {\nstart = %q\nend = %q\n}\n", start, end))
	}
	for end, want := range map[string]int{"24:00": 300, "00:00": 300, "01:00": 360, "06:00": 660} {
		if got := hospital(t, withNight("19:00", end)).Calendar.Shifts[1].Minutes(); got != want {
			t.Errorf("19:00 to %s lasts %d minutes, not %d", end, got, want)
		}
	}
	only(t, diagnose(withNight("19:00", "06:30")), schema.InvalidShift, "ends at 06:30")
	only(t, diagnose(withNight("13:00", "6:00")), schema.InvalidShift, "24-hour")
	only(t, diagnose(withNight("24:00", "01:00")), schema.InvalidShift, "24-hour")
}
