# The surgeons visit, so their rotas are short. Each minimum is what a contract promises, and each maximum is
# what the bookings can fill. In `data`, `fee` is the income of a daytime block and `beds` the overnight beds
# that it fills. All figures are invented.

subspecialty "joints" {
  title      = "Hip and knee replacement"
  whole_day  = true
  min_blocks = 2
  max_blocks = 6
  data       = { fee = 9400, beds = 2 }
}

compatibility "joints" {
  requires = ["laminar_flow"]
}

team "joints" {
  subspecialty = "joints"
  available    = ["mon", "tue", "thu", "fri"]
}

subspecialty "sports" {
  title      = "Sports injuries"
  min_blocks = 2
  max_blocks = 6
  data       = { fee = 6200, beds = 0 }
}

compatibility "sports" {
  theatres  = ["Main", "Garden"]
  preferred = ["Main"]
}

team "sports" {
  subspecialty = "sports"
  available    = ["mon..thu evening", "wed", "sat morning"]
}

subspecialty "cosmetic" {
  title      = "Cosmetic surgery"
  max_blocks = 5
  data       = { fee = 7800, beds = 1 }
}

compatibility "cosmetic" {
  theatres  = ["Main", "Garden"]
  preferred = ["Garden"]
}

team "cosmetic" {
  subspecialty = "cosmetic"
  available    = ["tue", "wed afternoon", "thu evening", "fri"]
}

subspecialty "cataract" {
  title        = "Cataract surgery"
  anaesthetist = false
  min_blocks   = 3
  max_blocks   = 6
  data         = { fee = 7100, beds = 0 }
}

compatibility "cataract" {
  requires = ["microscope"]
}

team "cataract" {
  subspecialty = "cataract"
  available    = ["mon", "tue morning", "wed evening", "thu"]
}

subspecialty "endoscopy" {
  title      = "Endoscopy"
  min_blocks = 2
  max_blocks = 5
  data       = { fee = 3900, beds = 0 }
}

compatibility "endoscopy" {
  requires = ["endoscopy"]
}

team "endoscopy" {
  subspecialty = "endoscopy"
  available    = ["mon..sat morning", "tue evening"]
}

subspecialty "skin" {
  title        = "Skin surgery"
  anaesthetist = false
  max_blocks   = 4
  data         = { fee = 2500, beds = 0 }
}

compatibility "skin" {
  theatres = ["Garden", "Treatment room"]
}

team "skin" {
  subspecialty = "skin"
  available    = ["mon..thu evening", "fri morning", "wed morning"]
}
