# The hospital's own limits, with invented figures. They pick subspecialties by tag, so a new subspecialty
# joins a rule by taking its tag. docs/cookbook.md has more to copy.

variable "icu_theatres" {
  description = "Theatres whose patients intensive care can take at one time."
  type        = number
  default     = 4
}

rule "intensive_care" {
  description = "Intensive care can take the patients of only so many theatres at once."
  where       = contains(subspecialty.tags, "icu")
  per         = [day.date, shift.name]
  max         = var.icu_theatres
}

rule "c_arms" {
  description = "There are two mobile C-arms."
  where       = contains(subspecialty.tags, "c_arm")
  per         = [day.date, shift.name]
  max         = 2
}
