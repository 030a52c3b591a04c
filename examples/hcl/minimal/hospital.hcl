# One week for two theatres and two subspecialties. All figures are invented.
calendar {
  start = "2027-03-01"
  cycle = "1 week"
}

theatre "OR 1" { equipment = ["microscope"] }
theatre "OR 2" { open = ["morning"] }

anaesthetists "staff" { available = { morning = 2, afternoon = 1 } }

subspecialty "general" {
  min_blocks = 6 # a block is one theatre for one morning or afternoon
  max_blocks = 8
}

team "general" {
  subspecialty = "general"
  available    = ["mon..fri"]
}

subspecialty "eyes" { min_blocks = 4 }

compatibility "eyes" { requires = ["microscope"] }

team "eyes" {
  subspecialty = "eyes"
  available    = ["mon", "wed", "fri morning"]
}
