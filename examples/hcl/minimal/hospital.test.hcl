run "every_minimum_is_met_within_the_rotas" {
  assert {
    condition     = plan.levels.shortfall == 0 && plan.levels.team_shortage == 0 && plan.levels.anaesthetist_shortage == 0
    error_message = "A minimum is missed, or the plan needs extra staff."
  }

  assert {
    condition     = plan.subspecialties["eyes"].blocks == 5
    error_message = "Eye surgery does not get all five shifts of its rota."
  }
}
