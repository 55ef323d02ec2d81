# How much wind, storage and rating to build. The day stands for a year, so investments are a year's.
case: pandapower:case39       # its buses count from 0
formulation: dc               # or ac, for a plan that is right in its voltages too
demand: {profile: [0.6, 0.6, 0.7, 0.9, 1, 1, 0.9, 0.7], period_h: 3}
scenario: {kind: expansion, hours: 8760}
generators:
  - id: wind
    new: true
    kind: wind
    bus: 3
    cost: {linear: 0}
    availability: [0.9, 0.8, 0.4, 0.1, 0.1, 0.3, 0.6, 0.9]   # a share of what is built
    build: {investment_per_mw: 30000, max_mw: 3000}          # also min_mw, and step_mw for whole units
storage:
  - id: battery
    bus: 3
    charge_efficiency: 0.92
    discharge_efficiency: 0.92
    build: {investment_per_mw: 3000, investment_per_mwh: 1500, hours: 4}   # without hours, the energy is sized apart
branches:
  - {between: [2, 3], build: {investment_per_mw: 2000}}
