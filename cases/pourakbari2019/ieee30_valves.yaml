title: The same 30 buses with valve points too
case: pourakbari2019/ieee30
generators:   # Table VIII
  - bus: 1
    fuels:
      - p_mw: [50, 140]
        cost: {quadratic: 0.0050, linear: 0.70, constant: 55.0, valve_amplitude: 16.5, valve_rate: 0.037}
      - p_mw: [140, 200]
        cost: {quadratic: 0.0075, linear: 1.05, constant: 82.5, valve_amplitude: 18.0, valve_rate: 0.037}
  - bus: 2
    fuels:
      - p_mw: [20, 55]
        cost: {quadratic: 0.0100, linear: 0.3, constant: 40.0, valve_amplitude: 14.75, valve_rate: 0.038}
      - p_mw: [55, 80]
        cost: {quadratic: 0.0200, linear: 0.6, constant: 80.0, valve_amplitude: 16.0, valve_rate: 0.038}
  - bus: 5
    cost: {quadratic: 0.0625, linear: 1.0, constant: 0.0, valve_amplitude: 14.0, valve_rate: 0.040}
  - bus: 8
    cost: {quadratic: 0.0083, linear: 3.25, constant: 0.0, valve_amplitude: 12.0, valve_rate: 0.045}
  - bus: 11
    cost: {quadratic: 0.0250, linear: 3.0, constant: 0.0, valve_amplitude: 13.0, valve_rate: 0.042}
  - bus: 13
    cost: {quadratic: 0.0250, linear: 3.0, constant: 0.0, valve_amplitude: 13.5, valve_rate: 0.041}
