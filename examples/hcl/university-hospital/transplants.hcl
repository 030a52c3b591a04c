# Transplants. The donor and the recipient are in two theatres side by side, and each theatre takes a team.
# Queues and arrivals are from da Silva et al. (see README.md). All other figures are invented.

subspecialty "kidney_transplant" {
  title            = "Kidney transplant"
  queue            = 18
  priority         = true
  theatres_at_once = 2
}

workload "kidney_transplant" {
  arrivals = poisson(4)
  duration = lognormal(230, 45)
  turnover = 30
}

compatibility "kidney_transplant" {
  theatres  = ["OR 9", "OR 10", "OR 11", "OR 12"]
  preferred = ["OR 11", "OR 12"]
}

team "kidney_transplant_donor" {
  subspecialty = "kidney_transplant"
  available    = ["tue", "fri morning"]
}

team "kidney_transplant_recipient" {
  subspecialty = "kidney_transplant"
  available    = ["tue", "fri morning"]
}

subspecialty "marrow_transplant" {
  title            = "Bone marrow transplant"
  queue            = 12
  priority         = true
  theatres_at_once = 2
}

workload "marrow_transplant" {
  arrivals = poisson(2)
  duration = lognormal(90, 20)
  turnover = 20
}

compatibility "marrow_transplant" {
  theatres = ["OR 6", "OR 7", "OR 8"]
}

team "marrow_transplant_donor" {
  subspecialty = "marrow_transplant"
  available    = ["thu morning"]
}

team "marrow_transplant_recipient" {
  subspecialty = "marrow_transplant"
  available    = ["thu morning"]
}
