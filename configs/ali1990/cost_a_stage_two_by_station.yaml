title: Stage II alone, on the station outputs of Table 5.8
case: ali1990/stations
buses:
  - {bus: 1, load_mw: 176.837, load_mvar: 60.586}
  - {bus: 2, load_mw: 75.277, load_mvar: 64.333}
  - {bus: 11, load_mw: 196.240, load_mvar: 112.773}
  - {bus: 14, load_mw: 498.000, load_mvar: 30.642}
  - {bus: 20, load_mw: 755.606, load_mvar: 125.000}
  - {bus: 23, load_mw: 988.860, load_mvar: 371.463}
scenario: economic
solver: {name: two-stage-lp, station_price: merit-order, stage_two: by-station}
