# Unit 1 serves the first 60 MW at 10. At 50 it is dearer than unit 2, which serves the next 100 MW at 30.
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1}]
generators:
  - {bus: 1, p_mw: [0, 200]}
  - {bus: 2, p_mw: [0, 200], cost: {linear: 30}}
demand: {profile: [0.6, 1]}
series: [{file: example.csv, sets: price, columns: {market: 1}}]
scenario: economic
expect: [{quantity: cost, value: 3600, tolerance: 0.01}]
