title: Least reactive output at schedule B, by repeated LPs
case: ali1990/schedule_b
scenario: reactive
solver: two-stage-lp
