title: Four reservoirs in a cascade and one thermal unit, the first hydrothermal problem of the CEC 2011 competition
notes:
  - "The data were read from a public copy, without its prohibited zones of discharge."
generators:
  - {id: thermal, p_mw: [500, 2500], cost: {constant: 5000, linear: 19.2, quadratic: 0.002}}
demand:
  profile: hydro_4_demand.csv
hydro:
  - id: 1
    p_mw: [0, 500]
    volume: [80, 150]
    initial_volume: 100
    final_volume: 120
    discharge: [5, 15]
    inflow: [10, 9, 8, 7, 6, 7, 8, 9, 10, 11, 12, 10, 11, 12, 11, 10, 9, 8, 7, 6, 7, 8, 9, 10]
    spill: false
    flows_to: 3
    delay_h: 2
    power: {vv: -0.0042, qq: -0.42, vq: 0.030, v: 0.90, q: 10.0, constant: -50}
  - id: 2
    p_mw: [0, 500]
    volume: [60, 120]
    initial_volume: 80
    final_volume: 70
    discharge: [6, 15]
    inflow: [8, 8, 9, 9, 8, 7, 6, 7, 8, 9, 9, 8, 8, 9, 9, 8, 7, 6, 7, 8, 9, 9, 8, 8]
    spill: false
    flows_to: 3
    delay_h: 3
    power: {vv: -0.0040, qq: -0.30, vq: 0.015, v: 1.14, q: 9.5, constant: -70}
  - id: 3
    p_mw: [0, 500]
    volume: [100, 240]
    initial_volume: 170
    final_volume: 170
    discharge: [10, 30]
    inflow: [8.1, 8.2, 4, 2, 3, 4, 3, 2, 1, 1, 1, 2, 4, 3, 3, 2, 2, 2, 1, 1, 2, 2, 1, 0]
    spill: false
    flows_to: 4
    delay_h: 4
    power: {vv: -0.0016, qq: -0.30, vq: 0.014, v: 0.55, q: 5.5, constant: -40}
  - id: 4
    p_mw: [0, 500]
    volume: [70, 160]
    initial_volume: 120
    final_volume: 140
    discharge: [13, 25]
    inflow: [2.8, 2.4, 1.6, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
    spill: false
    power: {vv: -0.0030, qq: -0.31, vq: 0.027, v: 1.44, q: 14.0, constant: -90}
