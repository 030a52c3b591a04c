# Orthopaedics. Joint replacements need a theatre with laminar flow.
# Queues and arrivals are from da Silva et al. (see README.md). All other figures are invented.

subspecialty "ortho_trauma" {
  title    = "Orthopaedic trauma"
  queue    = 192
  priority = true
  tags     = ["c_arm"]
}

workload "ortho_trauma" {
  arrivals = poisson(32)
  duration = lognormal(120, 45)
  turnover = 20
}

compatibility "ortho_trauma" {
  theatres  = ["OR 5", "OR 6", "OR 7", "OR 8"]
  preferred = ["OR 6"]
}

team "ortho_trauma" {
  subspecialty = "ortho_trauma"
  available    = ["mon..fri morning", "wed afternoon"]
}

subspecialty "knee" {
  title = "Knee surgery"
  queue = 78
}

workload "knee" {
  arrivals = poisson(12)
  duration = lognormal(120, 30)
  turnover = 20
}

compatibility "knee" {
  requires  = ["laminar_flow"]
  preferred = ["OR 7"]
}

team "knee" {
  subspecialty = "knee"
  available    = ["mon", "thu morning"]
}

subspecialty "hip" {
  title = "Hip surgery"
  queue = 72
}

workload "hip" {
  arrivals = poisson(10)
  duration = lognormal(150, 35)
  turnover = 20
}

compatibility "hip" {
  requires  = ["laminar_flow"]
  preferred = ["OR 7"]
}

team "hip" {
  subspecialty = "hip"
  available    = ["tue", "fri morning"]
}

subspecialty "shoulder" {
  title = "Shoulder surgery"
  queue = 12
}

workload "shoulder" {
  arrivals = poisson(2)
  duration = lognormal(130, 35)
  turnover = 20
}

compatibility "shoulder" {
  requires  = ["laminar_flow"]
  preferred = ["OR 7"]
}

team "shoulder" {
  subspecialty = "shoulder"
  available    = ["wed morning"]
}

subspecialty "ortho_spine" {
  title = "Orthopaedic spine surgery"
  queue = 42
  tags  = ["c_arm"]
}

workload "ortho_spine" {
  arrivals = poisson(14)
  duration = lognormal(185, 55)
  turnover = 25
}

compatibility "ortho_spine" {
  theatres  = ["OR 5", "OR 6", "OR 7", "OR 8"]
  preferred = ["OR 5", "OR 8"]
}

team "ortho_spine" {
  subspecialty = "ortho_spine"
  available    = ["mon", "fri"]
}

subspecialty "hand" {
  title = "Hand surgery"
  queue = 78
}

workload "hand" {
  arrivals = poisson(18)
  duration = lognormal(75, 25)
  turnover = 15
}

compatibility "hand" {
  theatres  = ["OR 6", "OR 7", "OR 8", "OR 13"]
  preferred = ["OR 6"]
}

team "hand" {
  subspecialty = "hand"
  available    = ["mon afternoon", "tue afternoon", "thu afternoon"]
}

subspecialty "foot" {
  title = "Foot surgery"
  queue = 18
}

workload "foot" {
  arrivals = poisson(4)
  duration = lognormal(85, 25)
  turnover = 15
}

compatibility "foot" {
  theatres = ["OR 6", "OR 7", "OR 8"]
}

team "foot" {
  subspecialty = "foot"
  available    = ["fri afternoon"]
}

subspecialty "ortho_tumour" {
  title    = "Orthopaedic oncology"
  queue    = 30
  priority = true
}

workload "ortho_tumour" {
  arrivals = poisson(10)
  duration = lognormal(155, 55)
  turnover = 20
}

compatibility "ortho_tumour" {
  theatres  = ["OR 6", "OR 7", "OR 8"]
  preferred = ["OR 8"]
}

team "ortho_tumour" {
  subspecialty = "ortho_tumour"
  available    = ["wed", "thu afternoon"]
}
