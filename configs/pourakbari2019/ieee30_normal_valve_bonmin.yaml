title: 30 buses at normal load, with valve points, by the paper's mixed-integer model
notes:
  - "As in the paper, the unit at bus 2 may not use the single point of 55 MW on its first fuel."
case: pourakbari2019/ieee30_valves
scenario: economic
generators:
  - {bus: 2, single_points: false}
solver: bonmin
