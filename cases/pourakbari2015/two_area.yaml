title: Two areas of five buses with no tie, for Pourakbari-Kasmaei (2015), Tables 14-20
notes:
  - "Inferred data: the emission coefficients are fitted to the thesis's results, which do not use the printed ones."
emission_unit: kg
base_mva: 100
buses:   # Table 12
  - {bus: 1, reference: true}
  - {bus: 2, load_mw: 65, load_mvar: 24}
  - {bus: 3, load_mw: 165, load_mvar: 11}
  - {bus: 4, load_mw: 90, load_mvar: 24}
  - {bus: 5}
  - {bus: 6, reference: true}
  - {bus: 7, load_mw: 52, load_mvar: 22}
  - {bus: 8, load_mw: 39, load_mvar: 10}
  - {bus: 9, load_mw: 70, load_mvar: 23}
  - {bus: 10}
branches: two_area_lines.csv   # Table 13
generators: two_area_units.csv
areas:   # the sub-areas are inferred
  - {name: "1", buses: [1-5], sub_areas: {"1.1": [1, 2], "1.2": [5]}}
  - {name: "2", buses: [6-10], sub_areas: {"2.1": [6, 7], "2.2": [10]}}
limits:
  voltage_pu: [0.95, 1.05]
