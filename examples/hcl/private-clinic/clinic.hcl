# A small private clinic that plans a week at a time and ranks income first. All figures are invented.

hospital {
  name = "Private Clinic"
}

calendar {
  start     = "2027-03-01"
  cycle     = "1 week"
  weekdays  = ["mon", "tue", "wed", "thu", "fri", "sat"]
  closed    = ["fri evening", "sat afternoon", "sat evening"]
  whole_day = ["morning", "afternoon"]

  shift "morning" {
    start = "08:00"
    end   = "12:30"
  }

  shift "afternoon" {
    start = "13:00"
    end   = "17:30"
  }

  shift "evening" {
    start = "18:00"
    end   = "21:00"
  }
}

theatre "Main" {
  equipment = ["laminar_flow"]
}

theatre "Garden" {
  equipment = ["microscope"]
  closed    = ["sat"]
}

theatre "Treatment room" {
  equipment = ["endoscopy"]
  open      = ["morning", "evening"]
}

anaesthetists "partners" {
  available = { morning = 2, afternoon = 2, evening = 1, "sat morning" = 1 }
}
