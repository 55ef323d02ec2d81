title: Stage II alone, on the station outputs of Table 5.18
case: ali1990/stations
buses:
  - {bus: 1, load_mw: 131.421, load_mvar: 54.114}
  - {bus: 2, load_mw: 155.812, load_mvar: 35.464}
  - {bus: 11, load_mw: 235.000, load_mvar: 54.183}
  - {bus: 14, load_mw: 498.000, load_mvar: 202.556}
  - {bus: 20, load_mw: 643.823, load_mvar: 112.473}
  - {bus: 23, load_mw: 1014.100, load_mvar: 191.944}
scenario: economic
solver: {name: two-stage-lp, station_price: merit-order, stage_two: one-lp}
