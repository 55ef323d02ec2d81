title: Least losses at schedule B, by repeated LPs
case: ali1990/schedule_b
scenario: losses
solver: two-stage-lp
