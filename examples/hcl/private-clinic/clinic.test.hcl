run "a_normal_week_pays_its_way" {
  assert {
    condition     = plan.status == "optimal" && plan.levels.income >= 160000
    error_message = "Income falls under 160,000 a week."
  }

  assert {
    condition     = plan.subspecialties["joints"].blocks == 6
    error_message = "Joint replacement, which earns most, does not get its three days."
  }
}

run "three_beds_cannot_keep_the_joints_contract" {
  variables = { beds = 3 }

  assert {
    condition     = plan.status == "infeasible"
    error_message = "A day of joint replacements needs four beds, so there should be no schedule."
  }
}
