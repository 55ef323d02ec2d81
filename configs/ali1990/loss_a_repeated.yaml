title: Least losses at schedule A, by repeated LPs
case: ali1990/schedule_a
scenario: losses
solver: two-stage-lp
