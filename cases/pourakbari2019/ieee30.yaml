title: 30 buses with prohibited zones and fuels, for Pourakbari-Kasmaei et al. (2019), Tables II-V
notes:
  - "Inferred data: nine compensators of 0-5 Mvar in place of the fixed shunts, and the range of the taps."
case: ieee30
buses:
  - {bus: 10, shunt_mvar: 0}
  - {bus: 24, shunt_mvar: 0}
generators:   # Table VIII
  - bus: 1
    p_mw: [50, 200]
    prohibited_mw: [[55, 66], [80, 120]]
    fuels:
      - p_mw: [50, 140]
        cost: {quadratic: 0.0050, linear: 0.70, constant: 55.0}
      - p_mw: [140, 200]
        cost: {quadratic: 0.0075, linear: 1.05, constant: 82.5}
  - bus: 2
    p_mw: [20, 80]
    prohibited_mw: [[21, 24], [45, 55]]
    fuels:
      - p_mw: [20, 55]
        cost: {quadratic: 0.0100, linear: 0.3, constant: 40.0}
      - p_mw: [55, 80]
        cost: {quadratic: 0.0200, linear: 0.6, constant: 80.0}
  - bus: 5
    p_mw: [15, 50]
    prohibited_mw: [[30, 36]]
    cost: {quadratic: 0.0625, linear: 1.0, constant: 0.0}
  - bus: 8
    p_mw: [10, 35]
    prohibited_mw: [[25, 30]]
    cost: {quadratic: 0.0083, linear: 3.25, constant: 0.0}
  - bus: 11
    p_mw: [10, 30]
    prohibited_mw: [[25, 28]]
    cost: {quadratic: 0.0250, linear: 3.0, constant: 0.0}
  - bus: 13
    p_mw: [12, 40]
    prohibited_mw: [[24, 30]]
    cost: {quadratic: 0.0250, linear: 3.0, constant: 0.0}
limits:
  voltage_pu: [0.95, 1.05]
  buses:
    - {bus: 1, voltage_pu: [0.95, 1.1]}
    - {bus: 2, voltage_pu: [0.95, 1.1]}
    - {bus: 5, voltage_pu: [0.95, 1.1]}
    - {bus: 8, voltage_pu: [0.95, 1.1]}
    - {bus: 11, voltage_pu: [0.95, 1.1]}
    - {bus: 13, voltage_pu: [0.95, 1.1]}
controls:
  taps:   # the paper's tap is 1/ratio. It states 0.9 to 1.1, but its results stop at 0.95
    - {between: [6, 9], ratio: [0.9090909, 1.0526316]}
    - {between: [6, 10], ratio: [0.9090909, 1.0526316]}
    - {between: [4, 12], ratio: [0.9090909, 1.0526316]}
    - {between: [28, 27], ratio: [0.9090909, 1.0526316]}
  shunts:
    - {bus: 10, mvar: [0, 5], model: injection}
    - {bus: 12, mvar: [0, 5], model: injection}
    - {bus: 15, mvar: [0, 5], model: injection}
    - {bus: 17, mvar: [0, 5], model: injection}
    - {bus: 20, mvar: [0, 5], model: injection}
    - {bus: 21, mvar: [0, 5], model: injection}
    - {bus: 23, mvar: [0, 5], model: injection}
    - {bus: 24, mvar: [0, 5], model: injection}
    - {bus: 29, mvar: [0, 5], model: injection}
