title: Stage II alone, on the station outputs of Table 5.33
case: ali1990/stations
buses:
  - {bus: 1, load_mw: 136.395, load_mvar: 46.405}
  - {bus: 2, load_mw: 123.977, load_mvar: 30.645}
  - {bus: 11, load_mw: 199.206, load_mvar: 46.100}
  - {bus: 14, load_mw: 498.000, load_mvar: 180.511}
  - {bus: 20, load_mw: 509.267, load_mvar: 0.585}
  - {bus: 23, load_mw: 859.651, load_mvar: 197.045}
scenario: economic
solver: {name: two-stage-lp, station_price: merit-order, stage_two: one-lp}
