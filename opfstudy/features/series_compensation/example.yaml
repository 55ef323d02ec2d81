# Two equal lines share the flow, and the second is rated at 20 MW. With half of its reactance taken away, the first
# carries twice as much, so the cheap unit gives 60 MW in place of 40.
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1}, {between: [1, 2], x_pu: 0.1, max_mw: 20}]
generators:
  - {bus: 1, p_mw: [0, 200], cost: {linear: 10}, vm_pu: 1}
  - {bus: 2, p_mw: [0, 200], cost: {linear: 30}, vm_pu: 1}
demand: {profile: [0.8, 1]}
controls: {series: [{between: [1, 2], circuit: 1, compensation: [0, 0.5]}]}
scenario: economic
expect: [{quantity: cost, value: 3000, tolerance: 0.01}]
