title: Least reactive output at schedule B, by one LP in two blocks
case: ali1990/schedule_b
scenario: reactive
solver:
  name: two-stage-lp
  max_lps: 1
  start: start_reactive_b.csv
  stage_one: dantzig-wolfe
