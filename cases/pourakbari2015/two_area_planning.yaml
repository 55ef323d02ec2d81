title: The two areas with the data for planning, Pourakbari-Kasmaei (2015), Tables 23-31
case: pourakbari2015/two_area
buses:   # Table 25
  - {bus: 2, load_mw: 60, load_mvar: 24}
  - {bus: 3, load_mw: 70, load_mvar: 11}
  - {bus: 4, load_mw: 75, load_mvar: 24}
  - {bus: 7, load_mw: 52, load_mvar: 22}
  - {bus: 8, load_mw: 42, load_mvar: 10}
  - {bus: 9, load_mw: 70, load_mvar: 23}
generators: two_area_planning_units.csv
limits:   # Table 24 and section 6.3.1
  voltage_pu: [0.97, 1.03]
  branches:
    - {between: [1, 2], max_mw: 25}
    - {between: [2, 3], max_mw: 100}
    - {between: [4, 5], max_mw: 180}
    - {between: [6, 7], max_mw: 30}
    - {between: [6, 8], max_mw: 40}
    - {between: [7, 8], max_mw: 70}
    - {between: [7, 9], max_mw: 70}
    - {between: [9, 10], max_mw: 170}
  emissions:
    - {area: "1.1", max: 550}
    - {area: "1.2", max: 2000}
    - {area: "1", max: 2500}
    - {area: "2.1", max: 420}
    - {area: "2.2", max: 1900}
    - {area: "2", max: 2500}
