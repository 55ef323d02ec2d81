# A production-cost study: fuels, commitment, reserves and an outage, with variants to compare.
formulation: dc
scenario: economic
buses: [{bus: 1}, {bus: 2, load_mw: 100}, {bus: 3, load_mw: 240}]
branches:
  - {between: [1, 2], x_pu: 0.1, max_mw: 160}
  - {between: [1, 3], x_pu: 0.1, max_mw: 140}
  - {between: [2, 3], x_pu: 0.1, max_mw: 160}
demand: {profile: [0.5, 0.6, 0.8, 1, 0.9, 0.6]}
fuel_types:                # prices and emissions per unit of fuel, here MMBtu
  coal: {price: 2.1, emissions: {co2: 0.095}}
  gas: {price: 3.9, emissions: {co2: 0.053}}
emission_unit: t
generators:
  - id: steam
    kind: coal
    bus: 1
    p_mw: [80, 240]
    fuel: coal
    heat_rate: {average: 11.5, increments: [8.8, 9.6], shares: [0.7, 1]}
    ramp_mw: 180
    commitment: {min_up_h: 3, initial_h: 8, startup_fuel: 800}
  - id: combined
    kind: gas
    bus: 2
    p_mw: [50, 170]
    fuel: gas
    fuel_use: {constant: 110, linear: 6.6}
    ramp_mw: 240
    commitment: {min_up_h: 2, initial_h: -8, startup_fuel: 250}
  - {id: turbine, kind: gas, bus: 3, p_mw: [0, 60], fuel: gas, heat_rate: 11, ramp_mw: 360}
reserves: [{name: spinning, min_mw: 40, within_min: 10}]
shortage: {load_price: 5000, reserve_price: 400}   # a short hour is paid for, and does not end the study
variants:                  # the first is the reference
  base: {}
  carbon: {emission_prices.co2: 50}
  outage: {outages.branches: [{between: [1, 3], start: 2, periods: 2}]}
