title: The same with valve points
case: case30_stepped.yaml
generators:
  - {bus: 1, cost: {linear: 2, quadratic: 0.02, valve_amplitude: 300, valve_rate: 0.2}}
  - {bus: 2, cost: {linear: 1.75, quadratic: 0.0175, valve_amplitude: 200, valve_rate: 0.22}}
  - {bus: 22, cost: {linear: 1, quadratic: 0.0625, valve_amplitude: 150, valve_rate: 0.42}}
  - {bus: 27, cost: {linear: 3.25, quadratic: 0.00834, valve_amplitude: 100, valve_rate: 0.3}}
  - {bus: 23, cost: {linear: 3, quadratic: 0.025, valve_amplitude: 200, valve_rate: 0.35}}
  - {bus: 13, cost: {linear: 3, quadratic: 0.025, valve_amplitude: 200, valve_rate: 0.35}}
