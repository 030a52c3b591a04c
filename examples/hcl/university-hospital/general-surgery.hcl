# Digestive, trauma and plastic surgery, and endoscopy.
# Queues and arrivals are from da Silva et al. (see README.md). All other figures are invented.

subspecialty "bariatric" {
  title = "Bariatric surgery"
  queue = 108
}

workload "bariatric" {
  arrivals = poisson(28)
  duration = lognormal(135, 35)
  turnover = 25
}

compatibility "bariatric" {
  requires  = ["laparoscopy"]
  preferred = ["OR 9"]
}

team "bariatric" {
  subspecialty = "bariatric"
  available    = ["tue", "thu", "fri morning", "mon morning"]
}

subspecialty "upper_gi" {
  title = "Oesophagus, stomach and duodenum"
  queue = 78
}

workload "upper_gi" {
  arrivals = poisson(16)
  duration = lognormal(185, 60)
  turnover = 20
}

compatibility "upper_gi" {
  requires  = ["laparoscopy"]
  preferred = ["OR 9", "OR 10"]
}

team "upper_gi" {
  subspecialty = "upper_gi"
  available    = ["mon", "wed", "fri afternoon"]
}

subspecialty "colorectal" {
  title = "Colorectal surgery"
  queue = 60
}

workload "colorectal" {
  arrivals = poisson(20)
  duration = lognormal(155, 55)
  turnover = 20
}

compatibility "colorectal" {
  requires  = ["laparoscopy"]
  preferred = ["OR 10"]
}

team "colorectal" {
  subspecialty = "colorectal"
  available    = ["tue", "thu", "fri morning"]
}

subspecialty "gastro_kidney" {
  title     = "Digestive surgery, kidney list"
  queue     = 42
  whole_day = true
  tags      = ["icu"]
}

workload "gastro_kidney" {
  arrivals = poisson(13)
  duration = lognormal(240, 70)
  turnover = 30
}

compatibility "gastro_kidney" {
  theatres = ["OR 2", "OR 9", "OR 10", "OR 11"]
}

team "gastro_kidney" {
  subspecialty = "gastro_kidney"
  available    = ["mon", "wed", "fri"]
}

subspecialty "pancreas_biliary" {
  title = "Pancreas and bile ducts"
  queue = 30
}

workload "pancreas_biliary" {
  arrivals = poisson(7)
  duration = lognormal(150, 55)
  turnover = 20
}

compatibility "pancreas_biliary" {
  requires  = ["laparoscopy"]
  preferred = ["OR 9", "OR 10"]
}

team "pancreas_biliary" {
  subspecialty = "pancreas_biliary"
  available    = ["wed afternoon", "fri afternoon"]
}

subspecialty "trauma" {
  title = "Planned trauma surgery"
  queue = 16
}

workload "trauma" {
  arrivals = poisson(4)
  duration = lognormal(120, 45)
  turnover = 20
}

compatibility "trauma" {
  theatres = ["OR 8", "OR 9", "OR 10", "OR 11"]
}

team "trauma" {
  subspecialty = "trauma"
  available    = ["mon afternoon", "thu afternoon"]
}

subspecialty "plastic" {
  title = "Plastic surgery"
  queue = 48
}

workload "plastic" {
  arrivals = poisson(17)
  duration = lognormal(140, 50)
  turnover = 20
}

compatibility "plastic" {
  theatres  = ["OR 5", "OR 8", "OR 10", "OR 13"]
  preferred = ["OR 8", "OR 13"]
}

team "plastic" {
  subspecialty = "plastic"
  available    = ["tue", "thu morning", "fri afternoon"]
}

subspecialty "endoscopy" {
  title = "Adult endoscopy"
  queue = 56
}

workload "endoscopy" {
  arrivals = poisson(15)
  duration = lognormal(40, 15)
  turnover = 10
}

compatibility "endoscopy" {
  requires  = ["endoscopy"]
  preferred = ["OR 14"]
}

team "endoscopy" {
  subspecialty = "endoscopy"
  available    = ["tue morning", "thu morning"]
}

subspecialty "dermatology" {
  title        = "Dermatology"
  queue        = 22
  anaesthetist = false
}

workload "dermatology" {
  arrivals = poisson(2)
  duration = lognormal(45, 15)
  turnover = 10
}

compatibility "dermatology" {
  theatres  = ["OR 13", "OR 15"]
  preferred = ["OR 15"]
}

team "dermatology" {
  subspecialty = "dermatology"
  available    = ["thu morning"]
}
