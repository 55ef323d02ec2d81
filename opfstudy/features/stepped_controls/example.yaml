# Half of the cheap unit's output would take the line that is rated at 20 MW. Each degree of shift moves
# 1000 π/360 = 8.7266 MW off it, and the steps allow one degree, so the cheap unit gives 40 + 17.453 MW.
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1, max_mw: 20}, {between: [1, 2], x_pu: 0.1}]
generators:
  - {bus: 1, p_mw: [0, 200], cost: {linear: 10}, vm_pu: 1}
  - {bus: 2, p_mw: [0, 200], cost: {linear: 30}, vm_pu: 1}
demand: {profile: [0.6, 1]}
controls: {taps: [{between: [1, 2], circuit: 1, shift_deg: [0, 1.9], step_deg: 1}]}
scenario: economic
expect: [{quantity: cost, value: 2501.9, tolerance: 1}]
