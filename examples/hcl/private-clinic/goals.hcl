# All figures are invented.

variable "beds" {
  description = "Overnight beds."
  type        = number
  default     = 5
}

locals {
  # An evening is three hours against four and a half.
  share_of_fee = { morning = 1, afternoon = 1, evening = 2 / 3 }
}

rule "overnight_beds" {
  description = "The ward is small, and half of it closes for the weekend."
  weight      = subspecialty.data.beds
  per         = [day.date]
  max         = contains(["fri", "sat"], day.weekday) ? floor(var.beds / 2) : var.beds
}

objective "income" {
  description = "fees earned in the week"
  maximize    = floor(subspecialty.data.fee * local.share_of_fee[shift.name])
}

objective "evenings" {
  description = "blocks in the evening"
  minimize    = shift.name == "evening"
}

# The order names no limit, so the minimums, the rotas and the beds are all hard.
hierarchy {
  order     = ["income", "evenings", "outside_preference", "whole_days"]
  tolerance = { income = "2%" } # give up this much income for fewer evenings
}
