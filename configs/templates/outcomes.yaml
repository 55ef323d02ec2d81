# One commitment for three outcomes of the wind. Only the turbine is turned on when the wind is known.
# The steam unit is on before the first hour. The tables of units have the mean of the outcomes.
generators:
  - {id: steam, kind: coal, p_mw: [60, 200], cost: {constant: 900, linear: 20}, commitment: {startup_cost: 800, min_up_h: 3}}
  - {id: turbine, kind: gas, p_mw: [10, 60], cost: {linear: 70}, commitment: {fast_start: true}}
  - {id: wind, kind: wind, p_mw: [0, 250], cost: {linear: 0}}
demand: {total_mw: 180, profile: [0.8, 0.9, 1, 1.1, 1, 0.8]}
shortage: {load_price: 500}   # without it, the calmest outcome would decide alone
scenario: economic
uncertainty:
  outcomes:                   # `set` takes the paths of a sweep; this may also be the path of a table
    - {name: calm, probability: 0.2, set: {"generators[id=wind].availability": [0.5, 0.4, 0.2, 0.1, 0.2, 0.4]}}
    - {name: fair, probability: 0.5, set: {"generators[id=wind].availability": [0.6, 0.6, 0.7, 0.7, 0.6, 0.6]}}
    - {name: windy, probability: 0.3, set: {"generators[id=wind].availability": [0.8, 0.9, 1, 1, 0.9, 0.9]}}
  # risk: {level: 0.8, weight: 0.5}   # half the mean, and half the mean of the worst fifth
