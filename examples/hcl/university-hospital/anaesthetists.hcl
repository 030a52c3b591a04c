# Each theatre in use takes one anaesthetist, unless its subspecialty says otherwise. The rotas are invented.

# Try a smaller rota with: otsp plan --var anaesthetists=9
variable "anaesthetists" {
  description = "Staff anaesthetists on duty on a normal morning."
  type        = number
  default     = 12

  validation {
    condition     = var.anaesthetists >= 2
    error_message = "The rota needs at least two anaesthetists."
  }
}

anaesthetists "staff" {
  # The most specific time wins.
  available = {
    morning         = var.anaesthetists
    afternoon       = var.anaesthetists - 1
    "fri afternoon" = var.anaesthetists - 2
  }
}

# Pools add up.
anaesthetists "visiting" {
  available = ["tue", "thu"]
  leave     = ["2027-03-22..2027-03-26"]
}
