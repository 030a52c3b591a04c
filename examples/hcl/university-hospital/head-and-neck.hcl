# Ear, nose and throat, head and neck, and eyes.
# Queues and arrivals are from da Silva et al. (see README.md). All other figures are invented.

subspecialty "ent" {
  title = "Ear, nose and throat"
  queue = 330
}

workload "ent" {
  arrivals = poisson(70)
  duration = lognormal(95, 35)
  turnover = 15
}

compatibility "ent" {
  requires  = ["microscope"]
  preferred = ["OR 5", "OR 13"]
}

team "ent_a" {
  subspecialty = "ent"
  available    = ["mon..thu"]
}

team "ent_b" {
  subspecialty = "ent"
  available    = ["mon morning", "fri morning"]
  leave        = ["2027-03-08..2027-03-12"]
}

subspecialty "head_neck" {
  title     = "Head and neck surgery"
  queue     = 90
  priority  = true
  whole_day = true
}

workload "head_neck" {
  arrivals = poisson(24)
  duration = lognormal(190, 65)
  turnover = 25
}

compatibility "head_neck" {
  theatres  = ["OR 2", "OR 4", "OR 5", "OR 8", "OR 13"]
  preferred = ["OR 2", "OR 5"]
}

team "head_neck" {
  subspecialty = "head_neck"
  available    = ["mon", "tue", "thu", "fri"]
}

# Its preference names times as well as theatres.
subspecialty "ophthalmology" {
  title = "Ophthalmology"
  queue = 108
}

workload "ophthalmology" {
  arrivals = poisson(36)
  duration = lognormal(60, 20)
  turnover = 10
}

compatibility "ophthalmology" {
  theatres  = ["OR 13", "OR 15"]
  requires  = ["microscope"]
  preferred = { "OR 13" = ["fri"], "OR 15" = ["tue", "fri"] }
}

team "ophthalmology" {
  subspecialty = "ophthalmology"
  available    = ["tue morning", "wed afternoon", "fri"]
}
