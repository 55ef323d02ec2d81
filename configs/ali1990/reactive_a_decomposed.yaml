title: Least reactive output at schedule A, by one LP in two blocks
case: ali1990/schedule_a
scenario: reactive
solver:
  name: two-stage-lp
  max_lps: 1
  start: start_reactive_a.csv
  stage_one: dantzig-wolfe
