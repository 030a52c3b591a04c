# An invented hospital that uses every block. Tests change it one place at a time.
hospital {
  name = "São Lucas – Centro"
}

variable "anaesthetists" {
  type    = number
  default = 3

  validation {
    condition     = var.anaesthetists > 0
    error_message = "At least one anaesthetist is needed."
  }
}

locals {
  main = ["OR 1", "OR 2"]
  beds = 6
}

calendar {
  start    = "2027-03-01"
  cycle    = "1 month"
  weekdays = ["mon", "tue", "wed", "thu", "fri"]
  closed   = ["2027-03-26"]

  shift "morning" {
    start = "07:00"
    end   = "13:00"
  }
  shift "afternoon" {
    start = "13:00"
    end   = "18:00"
  }
}

theatre "OR 1" {
  equipment = ["microscope"]
  data      = { floor = 2 }
}

theatre "OR 2" {
  tags = ["annexe"]
  data = { floor = 1 }
}

theatre "OR 10" {
  open = ["morning"]
  data = { floor = 10 }
}

subspecialty "ent" {
  priority = true
  queue    = 330
  tags     = ["robot"]
  data     = { icu_beds = 1, tariff = 2.5 }

  waiting_list {
    max_wait = "18 weeks"
  }
}

subspecialty "Mão" {
  min_blocks = 4
  max_blocks = 12
  data       = { icu_beds = 0, tariff = 1 }
}

compatibility "ent" {
  theatres  = local.main
  requires  = ["microscope"]
  preferred = { "OR 1" = ["mon morning"] }
}

compatibility "Mão" {
  theatres  = ["OR 2", "OR 10"]
  preferred = ["OR 10"]
}

team "ent_a" {
  subspecialty = "ent"
  available    = ["mon", "wed morning"]
  leave        = ["2027-03-08..2027-03-12"]
}

team "hand" {
  subspecialty = "Mão"
  available    = ["tue..thu"]
}

anaesthetists "staff" {
  available = {
    morning         = var.anaesthetists
    afternoon       = 2
    "fri afternoon" = 1
  }
}

workload "ent" {
  arrivals = poisson(70)
  duration = lognormal(105, 37)
  turnover = 15
}

waiting_list {
  risk    = 0.05
  release = "queue"
}

costs {
  overtime     = 3
  cancellation = 4 * cancelled
}

rule "one_robot" {
  where = contains(subspecialty.tags, "robot")
  per   = [day.date, shift.name]
  max   = 1
}

rule "icu_beds" {
  weight = subspecialty.data.icu_beds
  per    = [day.date]
  max    = day.weekday == "fri" ? 3 : local.beds
}

objective "late" {
  minimize = theatre.name == "OR 2" && shift.name == "afternoon"
}

objective "income" { maximize = subspecialty.data.tariff }

objective "balance" {
  combine = { late = 2, income = 1 }
}

hierarchy {
  order     = ["shortfall", "team_shortage", "total_blocks", "balance"]
  tolerance = { total_blocks = "2%" }
}
