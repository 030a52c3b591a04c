# A subspecialty is one waiting list. It needs at least one team.
# With a workload, otsp works out how many blocks it needs once its queue reaches a threshold;
# `otsp strategy` shows both. `otsp fit` writes workloads from a table of past cases.

subspecialty "Orthopaedics" {
  queue    = 140 # patients waiting now; --queues reads these from a table
  priority = true
}

workload "Orthopaedics" {
  arrivals = poisson(30)        # patients a cycle
  duration = lognormal(110, 35) # minutes: mean and standard deviation
  turnover = 15                 # minutes between cases
}

compatibility "Orthopaedics" {
  requires = ["laminar_flow"]
}

team "Orthopaedics" {
  subspecialty = "Orthopaedics"
  available    = ["mon..thu"]
}

subspecialty "General" {
  queue = 160
}

workload "General" {
  arrivals = poisson(40)
  duration = lognormal(85, 30)
  turnover = 15
}

compatibility "General" {
  theatres  = ["OR 2", "OR 3"]
  preferred = ["OR 2"]
}

team "General" {
  subspecialty = "General"
  available    = ["mon", "wed", "thu morning", "fri"]
  leave        = [] # such as ["2027-03-08..2027-03-12"]
}

# Without a workload, give the bounds yourself. Without a compatibility block, any theatre will do.
subspecialty "Ophthalmology" {
  min_blocks   = 6
  max_blocks   = 16
  anaesthetist = false
}

team "Ophthalmology" {
  subspecialty = "Ophthalmology"
  available    = ["tue", "wed morning", "fri morning"]
}
