# The speed is exponential with a mean of 10, and the output rises from 0 to 100 MW between 0 and 10, so less than
# P MW is available with the probability 1 - exp(-P/100). The farm is scheduled until 40 times that is the other unit's
# price of 20, at 100 ln 2 = 69.315 MW. Its mean shortfall is then 69.315 - 50 MW, which costs 772.59 an hour.
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1}]
generators:
  - {bus: 1, p_mw: [0, 200], cost: {linear: 20}, vm_pu: 1}
  - bus: 2
    p_mw: [0, 100]
    vm_pu: 1
    uncertain_output: {wind: {scale: 10, shape: 1, speeds: [0, 10, 500]}, shortfall_price: 40}
demand: {profile: [0.8, 1]}
scenario: economic
expect: [{quantity: cost, value: 2372.589, tolerance: 0.01}]
