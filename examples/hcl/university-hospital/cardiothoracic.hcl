# Heart and chest surgery.
# Queues and arrivals are from da Silva et al. (see README.md). All other figures are invented.

# Operations run past the end of the morning, so it takes theatres for whole days.
subspecialty "cardiac" {
  title     = "Cardiac surgery"
  queue     = 108
  priority  = true
  whole_day = true
  tags      = ["icu"]
}

workload "cardiac" {
  arrivals = poisson(35)
  duration = lognormal(270, 65)
  turnover = 30
}

compatibility "cardiac" {
  requires = ["bypass"]
}

team "cardiac_a" {
  subspecialty = "cardiac"
  available    = ["mon..fri"]
}

team "cardiac_b" {
  subspecialty = "cardiac"
  available    = ["tue", "thu"]
  leave        = ["2027-03-15..2027-03-19"]
}

subspecialty "thoracic" {
  title    = "Thoracic surgery"
  queue    = 84
  priority = true
}

workload "thoracic" {
  arrivals = poisson(26)
  duration = lognormal(140, 45)
  turnover = 20
}

compatibility "thoracic" {
  theatres  = ["OR 1", "OR 2", "OR 3", "OR 9"]
  preferred = ["OR 2"]
}

team "thoracic" {
  subspecialty = "thoracic"
  available    = ["mon", "wed", "fri"]
}

subspecialty "pacemaker" {
  title = "Pacemakers"
  queue = 48
}

workload "pacemaker" {
  arrivals = poisson(12)
  duration = lognormal(85, 25)
  turnover = 15
}

compatibility "pacemaker" {
  requires = ["fixed_imaging"]
}

team "pacemaker" {
  subspecialty = "pacemaker"
  available    = ["tue afternoon", "thu afternoon"]
}

# Local anaesthetic: it takes a theatre and a team, but no anaesthetist.
subspecialty "pacemaker_local" {
  title        = "Pacemakers under local anaesthetic"
  queue        = 12
  anaesthetist = false
}

workload "pacemaker_local" {
  arrivals = poisson(3)
  duration = lognormal(55, 15)
  turnover = 15
}

compatibility "pacemaker_local" {
  requires = ["fixed_imaging"]
}

team "pacemaker_local" {
  subspecialty = "pacemaker_local"
  available    = ["fri morning"]
}
