title: Least reactive output at schedule A, by repeated LPs
case: ali1990/schedule_a
scenario: reactive
solver: two-stage-lp
