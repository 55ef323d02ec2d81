# Two reservoirs on one river save fuel at the peak. Water is in any one unit, and flows are in that unit per hour.
case: ieee14
formulation: dc
scenario: economic
demand: {profile: [0.7, 0.7, 0.8, 1, 1.1, 1.2, 1.1, 0.9]}
hydro:
  - id: upper
    bus: 4
    p_mw: [0, 80]
    volume: [80, 150]
    initial_volume: 100
    final_volume: 100      # by default at least the initial one
    discharge: [0, 15]
    inflow: 6              # or a list, or a series that sets `inflow`
    flows_to: lower        # its discharge and its spill arrive there
    delay_h: 2
    power: {q: 6, qq: -0.15}   # MW; also v, vv, vq and constant, of the volume v and the discharge q
  - id: lower
    bus: 9
    p_mw: [0, 50]
    volume: [20, 40]
    initial_volume: 30
    discharge: [2, 20]
    inflow: 1
    spill: false
    power: {q: 3, qq: -0.05}
