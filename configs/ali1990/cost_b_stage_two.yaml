title: Stage II alone, on the station outputs of Table 5.13
case: ali1990/stations
buses:
  - {bus: 1, load_mw: 78.474, load_mvar: 59.810}
  - {bus: 2, load_mw: 86.519, load_mvar: 44.529}
  - {bus: 11, load_mw: 174.098, load_mvar: 51.349}
  - {bus: 14, load_mw: 498.000, load_mvar: 136.986}
  - {bus: 20, load_mw: 655.900, load_mvar: -11.764}
  - {bus: 23, load_mw: 842.856, load_mvar: 316.621}
scenario: economic
solver: {name: two-stage-lp, station_price: merit-order, stage_two: dantzig-wolfe}
