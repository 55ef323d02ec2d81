title: 30 buses with 24 controls, as in Biswas, Suganthan, Mallipeddi and Amaratunga (2018)
notes:
  - "The data were read from a public copy, and not from the system's own publication."
case: pourakbari2015/ieee30
generators:
  - {bus: 1, q_mvar: [-20, 150]}
  - {bus: 2, q_mvar: [-20, 60]}
  - {bus: 5, q_mvar: [-15, 62.5]}
  - {bus: 8, q_mvar: [-15, 48.7], cost: {linear: 3.25, quadratic: 0.00834}}
  - {bus: 11, q_mvar: [-10, 40]}
  - {bus: 13, q_mvar: [-15, 44.7]}
limits:
  buses:
    - {bus: 1, voltage_pu: [0.95, 1.1]}
    - {bus: 2, voltage_pu: [0.95, 1.1]}
    - {bus: 5, voltage_pu: [0.95, 1.1]}
    - {bus: 8, voltage_pu: [0.95, 1.1]}
    - {bus: 11, voltage_pu: [0.95, 1.1]}
    - {bus: 13, voltage_pu: [0.95, 1.1]}
controls:
  taps:
    - {between: [6, 9], ratio: [0.9, 1.1]}
    - {between: [6, 10], ratio: [0.9, 1.1]}
    - {between: [4, 12], ratio: [0.9, 1.1]}
    - {between: [28, 27], ratio: [0.9, 1.1]}
  shunts:
    - {bus: 10, mvar: [0, 5]}
    - {bus: 12, mvar: [0, 5]}
    - {bus: 15, mvar: [0, 5]}
    - {bus: 17, mvar: [0, 5]}
    - {bus: 20, mvar: [0, 5]}
    - {bus: 21, mvar: [0, 5]}
    - {bus: 23, mvar: [0, 5]}
    - {bus: 24, mvar: [0, 5]}
    - {bus: 29, mvar: [0, 5]}
