title: Stage II alone, on the station outputs of Table 5.23
case: ali1990/stations
buses:
  - {bus: 1, load_mw: 130.367, load_mvar: 44.794}
  - {bus: 2, load_mw: 133.743, load_mvar: 20.128}
  - {bus: 11, load_mw: 216.880, load_mvar: 46.816}
  - {bus: 14, load_mw: 498.000, load_mvar: 144.169}
  - {bus: 20, load_mw: 664.159, load_mvar: 105.808}
  - {bus: 23, load_mw: 680.926, load_mvar: 108.633}
scenario: economic
solver: {name: two-stage-lp, station_price: merit-order, stage_two: one-lp}
