title: Least losses at schedule B, by one LP
notes:
  - "Fitted data: the active outputs of the first load flow, which the thesis only calls round figures."
case: ali1990/schedule_b
scenario: losses
solver:
  name: two-stage-lp
  max_lps: 1
  start: start.csv
  rated_ends: from
