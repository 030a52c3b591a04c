# What must stay true when these files change. Run with: otsp test

run "march_needs_no_extra_staff" {
  assert {
    condition     = plan.status == "optimal" && plan.levels.shortfall == 0
    error_message = "A subspecialty falls short of its minimum."
  }

  assert {
    condition     = plan.levels.anaesthetist_shortage == 0 && plan.levels.team_shortage == 0
    error_message = "The plan needs staff who are not on the rota."
  }

  assert {
    condition     = strategy["ent"].triggered && plan.subspecialties["ent"].blocks >= strategy["ent"].min_blocks
    error_message = "The longest waiting list does not get its theatre time."
  }
}

run "cardiac_survives_a_short_month" {
  start     = "2027-02-01"
  variables = { anaesthetists = 10 }

  assert {
    condition     = plan.subspecialties["cardiac"].blocks >= 30 && plan.levels.team_shortage == 0
    error_message = "Cardiac surgery falls under 30 blocks, or a team is missing."
  }
}
