# Unit commitment: which units to turn on in each hour. The ten units here bring their own rules.
case: literature/commitment_10   # or pglib-uc:rts_gmlc/2020-07-06, or any case whose units you give `commitment`
scenario: economic               # or emission

generators:
  - id: 3
    ramp_mw: 60           # between two hours in which it is on
    commitment:           # `commitment: true` takes the case's own data, such as a MATPOWER file's start-up costs
      min_up_h: 5
      min_down_h: 5
      initial_h: -5       # hours on before the first period; negative for off
      startup_cost: [{after_h: 0, cost: 550}, {after_h: 10, cost: 1100}]   # by the hours off; or one number
      shutdown_cost: 50
      startup_mw: 60      # the most in its first hour on
      shutdown_mw: 60     # and in its last
  - {id: 1, commitment: {must_run: true}}

solver: {gap: 0.0001}     # stop this near to the optimum; large systems need about 0.005

# horizon: {window: 12, step: 6}   # rolling windows, for a week or more

# expect:
#   - {quantity: starts, max: 15}
