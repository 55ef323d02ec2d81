title: 118 buses with every limit, for Pourakbari-Kasmaei (2015), Tables 9-10
notes:
  - "Stand-in data: the ramp limits are not published, and are taken as 20 % of maximum output per hour."
case: pourakbari2015/ieee118
generators: ieee118_ramps.csv
limits:   # printed in section 6.1.3.2
  branches:
    - {between: [4, 5], max_mw: 55}
    - {between: [64, 65], max_mw: 150}
  emissions:
    - {name: critical region, buses: [70, 73, 74, 76, 77, 80], max: 300}
    - {name: system, max: 6500}
    - {pollutant: nox, max: 40}
    - {pollutant: sox, max: 1650}
