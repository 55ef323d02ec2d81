# A MWh of coal burns 10 at 2, and its 1 t of CO2 costs 30: 50 in all. A MWh of gas burns 8 and emits 0.4 t, so it costs
# 8 x 4 + 12 = 44 in the first hour, and 8 x 6 + 12 = 60 in the second. So gas serves 60 MW, and then coal 100 MW.
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1}]
fuel_types:
  coal: {price: 2, emissions: {co2: 0.1}}
  gas: {price: [4, 6], emissions: {co2: 0.05}}
emission_prices: {co2: 30}
generators:
  - {bus: 1, p_mw: [0, 200], fuel: coal, fuel_use: {linear: 10}}
  - {bus: 2, p_mw: [0, 200], fuel: gas, heat_rate: 8}
demand: {profile: [0.6, 1]}
scenario: economic
expect: [{quantity: cost, value: 7640, tolerance: 0.01}]
