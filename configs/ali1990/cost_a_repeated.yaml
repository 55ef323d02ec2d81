title: Least cost at schedule A, by repeated LPs
case: ali1990/schedule_a
scenario: economic
solver: two-stage-lp
