# Children's surgery.
# Queues and arrivals are from da Silva et al. (see README.md). All other figures are invented.

subspecialty "paediatric" {
  title    = "Paediatric surgery"
  queue    = 150
  priority = true
}

workload "paediatric" {
  arrivals = poisson(30)
  duration = lognormal(100, 40)
  turnover = 20
}

compatibility "paediatric" {
  requires  = ["paediatric"]
  preferred = ["OR 8", "OR 12"]
}

team "paediatric" {
  subspecialty = "paediatric"
  available    = ["mon..fri morning"]
}

subspecialty "paediatric_endoscopy" {
  title = "Paediatric endoscopy"
  queue = 144
}

workload "paediatric_endoscopy" {
  arrivals = poisson(28)
  duration = lognormal(40, 15)
  turnover = 15
}

compatibility "paediatric_endoscopy" {
  requires  = ["endoscopy", "paediatric"]
  preferred = ["OR 14"]
}

team "paediatric_endoscopy" {
  subspecialty = "paediatric_endoscopy"
  available    = ["mon morning", "wed morning", "fri morning"]
}

subspecialty "paediatric_ortho" {
  title = "Paediatric orthopaedics"
  queue = 72
}

workload "paediatric_ortho" {
  arrivals = poisson(16)
  duration = lognormal(105, 35)
  turnover = 20
}

compatibility "paediatric_ortho" {
  theatres = ["OR 6", "OR 7", "OR 8"]
  requires = ["paediatric"]
}

team "paediatric_ortho" {
  subspecialty = "paediatric_ortho"
  available    = ["tue", "fri morning"]
}

subspecialty "paediatric_urology" {
  title = "Paediatric urology"
  queue = 30
}

workload "paediatric_urology" {
  arrivals = poisson(6)
  duration = lognormal(95, 30)
  turnover = 20
}

compatibility "paediatric_urology" {
  requires  = ["paediatric"]
  preferred = ["OR 12"]
}

team "paediatric_urology" {
  subspecialty = "paediatric_urology"
  available    = ["wed"]
}
