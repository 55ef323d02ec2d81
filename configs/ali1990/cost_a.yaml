title: Least cost at schedule A, by one LP
notes:
  - "Fitted data: the active outputs of the first load flow, which the thesis only calls round figures."
case: ali1990/schedule_a
scenario: economic
solver:
  name: two-stage-lp
  max_lps: 1
  start: start.csv
  rated_ends: from
