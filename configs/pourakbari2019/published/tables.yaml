title: Pourakbari-Kasmaei et al. (2019), recomputed
printed: printed.csv
tables:
  - number: II
    title: Outputs on 30 buses at normal load
    layout: outputs
    notes: ["The paper prints the reciprocals of these taps. The columns 'as written' allow the single point."]
    runs:
      - {study: ieee30_normal, run: economic, heading: "No valves"}
      - {study: ieee30_normal_valve, run: economic, heading: "Valves"}
      - {study: ieee30_normal_as_written, run: economic, heading: "No valves, as written"}
      - {study: ieee30_normal_valve_as_written, run: economic, heading: "Valves, as written"}
  - number: III
    title: Fuels and zones on 30 buses at normal load
    layout: fuels_and_zones
    runs:
      - {study: ieee30_normal, run: economic, heading: "No valves"}
      - {study: ieee30_normal_valve, run: economic, heading: "Valves"}
      - {study: ieee30_normal_as_written, run: economic, heading: "No valves, as written"}
      - {study: ieee30_normal_valve_as_written, run: economic, heading: "Valves, as written"}
  - number: IV
    title: Outputs on 30 buses at increased load
    layout: outputs
    notes: ["The paper prints the reciprocals of these taps. The columns 'as written' allow the single point."]
    runs:
      - {study: ieee30_increased, run: economic, heading: "No valves"}
      - {study: ieee30_increased_valve, run: economic, heading: "Valves"}
      - {study: ieee30_increased_as_written, run: economic, heading: "No valves, as written"}
      - {study: ieee30_increased_valve_as_written, run: economic, heading: "Valves, as written"}
  - number: V
    title: Fuels and zones on 30 buses at increased load
    layout: fuels_and_zones
    runs:
      - {study: ieee30_increased, run: economic, heading: "No valves"}
      - {study: ieee30_increased_valve, run: economic, heading: "Valves"}
      - {study: ieee30_increased_as_written, run: economic, heading: "No valves, as written"}
      - {study: ieee30_increased_valve_as_written, run: economic, heading: "Valves, as written"}
  - number: VI
    title: Outputs on 118 buses
    layout: outputs
    notes: ["Both points are cheaper than the printed ones."]
    runs:
      - {study: ieee118_normal, run: economic, heading: "Normal"}
      - {study: ieee118_critical, run: economic, heading: "Critical"}
  - number: VII
    title: Fuels and zones on 118 buses
    layout: fuels_and_zones
    runs:
      - {study: ieee118_normal, run: economic, heading: "Normal"}
      - {study: ieee118_critical, run: economic, heading: "Critical"}
