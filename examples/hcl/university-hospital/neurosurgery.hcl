# Neurosurgery.
# Queues and arrivals are from da Silva et al. (see README.md). All other figures are invented.

subspecialty "neuro" {
  title     = "Neurosurgery"
  queue     = 180
  priority  = true
  whole_day = true
  tags      = ["icu"]
}

workload "neuro" {
  arrivals = poisson(40)
  duration = lognormal(215, 70)
  turnover = 30
}

compatibility "neuro" {
  requires = ["microscope", "navigation"]
}

team "neuro_a" {
  subspecialty = "neuro"
  available    = ["mon..fri"]
}

team "neuro_b" {
  subspecialty = "neuro"
  available    = ["wed"]
}

subspecialty "neuro_spine" {
  title = "Spinal neurosurgery"
  queue = 30
  tags  = ["c_arm"]
}

workload "neuro_spine" {
  arrivals = poisson(11)
  duration = lognormal(200, 55)
  turnover = 25
}

compatibility "neuro_spine" {
  requires  = ["navigation"]
  preferred = ["OR 5"]
}

team "neuro_spine" {
  subspecialty = "neuro_spine"
  available    = ["tue", "thu"]
}
