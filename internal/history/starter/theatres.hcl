theatre "OR 1" {
  equipment = ["laminar_flow"]
}

theatre "OR 2" {
  equipment = ["microscope"]
}

theatre "OR 3" {
  open = ["morning"] # a theatre is open in every shift unless it says otherwise
}

# How many anaesthetists are on duty. The most specific time wins.
anaesthetists "staff" {
  available = { morning = 3, afternoon = 2, "fri afternoon" = 1 }
}
