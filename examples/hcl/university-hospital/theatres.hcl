# The theatres, with invented equipment. A compatibility block can ask for equipment with `requires`, so a
# new theatre is offered to every subspecialty that it suits.

# Heart, chest and vessels.
theatre "OR 1" {
  equipment = ["bypass"]
}

theatre "OR 2" {
  equipment = ["bypass"]
}

theatre "OR 3" {
  equipment = ["fixed_imaging"]
}

# Neurosurgery.
theatre "OR 4" {
  equipment = ["microscope", "navigation"]
}

theatre "OR 5" {
  equipment = ["microscope", "navigation"]
}

# Orthopaedics.
theatre "OR 6" {
  equipment = ["laminar_flow"]
}

theatre "OR 7" {
  equipment = ["laminar_flow", "paediatric"]
  closed    = ["2027-03-22..2027-03-23"] # filters are changed
}

theatre "OR 8" {
  equipment = ["laminar_flow", "paediatric"]
}

# General surgery and urology.
theatre "OR 9" {
  equipment = ["laparoscopy"]
}

theatre "OR 10" {
  equipment = ["laparoscopy", "endoscopy", "paediatric"]
}

theatre "OR 11" {
  equipment = ["laparoscopy", "laser"]
}

theatre "OR 12" {
  equipment = ["laparoscopy", "laser", "paediatric"]
}

# Ear, nose, throat and eyes.
theatre "OR 13" {
  equipment = ["microscope"]
}

# The day unit opens in the morning only.
theatre "OR 14" {
  equipment = ["endoscopy", "paediatric"]
  open      = ["morning"]
}

theatre "OR 15" {
  equipment = ["microscope"]
  open      = ["morning"]
}
