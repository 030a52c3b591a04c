# Vascular surgery.
# Queues and arrivals are from da Silva et al. (see README.md). All other figures are invented.

subspecialty "vascular" {
  title = "Vascular surgery"
  queue = 144
}

workload "vascular" {
  arrivals = poisson(36)
  duration = lognormal(140, 50)
  turnover = 20
}

compatibility "vascular" {
  theatres  = ["OR 2", "OR 3", "OR 9", "OR 10"]
  preferred = ["OR 3"]
}

team "vascular_a" {
  subspecialty = "vascular"
  available    = ["mon", "wed", "fri afternoon"]
}

team "vascular_b" {
  subspecialty = "vascular"
  available    = ["tue morning", "thu morning"]
}

subspecialty "vascular_local" {
  title        = "Vascular surgery under local anaesthetic"
  queue        = 54
  anaesthetist = false
}

workload "vascular_local" {
  arrivals = poisson(21)
  duration = lognormal(50, 15)
  turnover = 10
}

compatibility "vascular_local" {
  theatres  = ["OR 3", "OR 15"]
  preferred = ["OR 15"]
}

team "vascular_local" {
  subspecialty = "vascular_local"
  available    = ["mon morning", "wed morning"]
}
