title: Least cost at schedule B, by repeated LPs
case: ali1990/schedule_b
scenario: economic
solver: two-stage-lp
