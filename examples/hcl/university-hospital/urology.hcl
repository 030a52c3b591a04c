# Urology.
# Queues and arrivals are from da Silva et al. (see README.md). All other figures are invented.

subspecialty "uro_oncology" {
  title    = "Urological oncology"
  queue    = 30
  priority = true
}

workload "uro_oncology" {
  arrivals = poisson(10)
  duration = lognormal(185, 55)
  turnover = 20
}

compatibility "uro_oncology" {
  requires  = ["laparoscopy"]
  preferred = ["OR 11"]
}

team "uro_oncology" {
  subspecialty = "uro_oncology"
  available    = ["mon", "wed morning"]
}

subspecialty "uro_stones" {
  title = "Urinary stones"
  queue = 60
  tags  = ["c_arm"]
}

workload "uro_stones" {
  arrivals = poisson(8)
  duration = lognormal(90, 30)
  turnover = 15
}

compatibility "uro_stones" {
  requires = ["laser"]
}

team "uro_stones" {
  subspecialty = "uro_stones"
  available    = ["mon afternoon", "wed afternoon"]
}

subspecialty "uro_gynae" {
  title = "Urogynaecology"
  queue = 54
}

workload "uro_gynae" {
  arrivals = poisson(10)
  duration = lognormal(95, 30)
  turnover = 15
}

compatibility "uro_gynae" {
  theatres  = ["OR 10", "OR 11", "OR 12"]
  preferred = ["OR 12"]
}

team "uro_gynae" {
  subspecialty = "uro_gynae"
  available    = ["mon morning", "fri morning"]
}

subspecialty "uro_functional" {
  title = "Functional urology"
  queue = 36
}

workload "uro_functional" {
  arrivals = poisson(10)
  duration = lognormal(85, 30)
  turnover = 15
}

compatibility "uro_functional" {
  theatres  = ["OR 10", "OR 11", "OR 12"]
  preferred = ["OR 11", "OR 12"]
}

team "uro_functional" {
  subspecialty = "uro_functional"
  available    = ["thu"]
}

subspecialty "uro_vascular" {
  title = "Vascular urology"
  queue = 24
}

workload "uro_vascular" {
  arrivals = poisson(4)
  duration = lognormal(110, 35)
  turnover = 20
}

compatibility "uro_vascular" {
  theatres  = ["OR 3", "OR 11", "OR 12"]
  preferred = ["OR 11"]
}

team "uro_vascular" {
  subspecialty = "uro_vascular"
  available    = ["wed afternoon", "fri morning"]
}

subspecialty "andrology" {
  title = "Andrology"
  queue = 42
}

workload "andrology" {
  arrivals = poisson(15)
  duration = lognormal(75, 25)
  turnover = 15
}

compatibility "andrology" {
  theatres  = ["OR 10", "OR 11", "OR 12"]
  preferred = ["OR 12"]
}

team "andrology" {
  subspecialty = "andrology"
  available    = ["wed morning", "thu afternoon", "fri afternoon"]
}
