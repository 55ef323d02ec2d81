title: Stage II alone, on the station outputs of Table 5.28
case: ali1990/stations
buses:
  - {bus: 1, load_mw: 175.939, load_mvar: 33.389}
  - {bus: 2, load_mw: 151.057, load_mvar: 50.955}
  - {bus: 11, load_mw: 228.265, load_mvar: 72.284}
  - {bus: 14, load_mw: 498.000, load_mvar: 142.023}
  - {bus: 20, load_mw: 740.062, load_mvar: 83.768}
  - {bus: 23, load_mw: 886.305, load_mvar: 282.978}
scenario: economic
solver: {name: two-stage-lp, station_price: merit-order, stage_two: one-lp}
