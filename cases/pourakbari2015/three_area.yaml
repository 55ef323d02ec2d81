title: The 14-, 30- and 118-bus systems as areas with no tie, for Pourakbari-Kasmaei (2015), Tables 22, 33-34
# The thesis gives no emission curves or machine data. With M a unit's maximum output in MW, the stand-ins are:
#   sox = rho P (1 + P/M), where rho is 0.60, 0.40 and 0.85 kg/MWh in the three areas, and a quarter of that
#   where the linear cost is 30 or more;  rating = M;  synchronous reactance = 1 pu
notes:
  - "Stand-in data: emission curves, machine data and tie impedances are not published, so results do not compare with the thesis."
emission_unit: kg
areas:
  - name: "1"
    case: ieee14
    bus_offset: 0
    sub_areas:
      "1.1": [1-2]
      "1.2": [3-14]
  - name: "2"
    case: pourakbari2015/case30
    bus_offset: 14
    sub_areas:
      "2.1": [15-21, 27]
      "2.2": [22-26, 28-44]
  - name: "3"
    case: ieee118
    bus_offset: 44
    sub_areas:
      "3.1": [45-67, 69-76, 157-159, 161-162]
      "3.2": [68, 77-117, 160]
      "3.3": [118-156]
generators: three_area_units.csv
limits:   # Table 21
  emissions:
    - {area: "1.1", max: 200}
    - {area: "1.2", max: 65}
    - {area: "1", max: 235}
    - {area: "2.1", max: 65}
    - {area: "2.2", max: 65}
    - {area: "2", max: 125}
    - {area: "3.1", max: 950}
    - {area: "3.2", max: 2500}
    - {area: "3.3", max: 2500}
    - {area: "3", max: 5750}
