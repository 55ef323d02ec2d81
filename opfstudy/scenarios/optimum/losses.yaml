# Least active losses in the branches, with taps and a shunt that may move.
case: ieee30
scenario: losses

controls:
  taps:               # the ratio at the first bus, as in MATPOWER; shift_deg for a phase shifter
    - {between: [6, 9], ratio: [0.9, 1.1]}
    - {between: [6, 10], ratio: [0.9, 1.1]}
  shunts:             # a susceptance, in Mvar at 1 pu
    - {bus: 21, mvar: [0, 10]}

# generators:         # one number holds a unit's output
#   - {bus: 2, p_mw: 40}
