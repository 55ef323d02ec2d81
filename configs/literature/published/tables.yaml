title: The standard systems of dispatch, commitment, expansion and optimal power flow
notes:
  - "These are the optima that the literature gives for each system, and no tables of one publication. The papers themselves were not seen."
printed: printed.csv
tables:
  - number: "1"
    title: Valve points on 13 units
    layout: outputs
    runs:
      - {study: valve_13, run: economic, heading: "1800 MW"}
      - {study: valve_13_2520, run: economic, heading: "2520 MW"}
  - number: "2"
    title: Valve points on 40 units
    layout: outputs
    runs:
      - {study: valve_40, run: economic, heading: "10500 MW"}
  - number: "3"
    title: Fuels on 10 units
    layout: fuels_and_zones
    notes:
      - "The two figures with valve points are the best on a grid of 0.001 MW, which misses the cusps. The recomputed ones try every choice of cusps for nine units, with the tenth closing the balance."
    runs:
      - {study: fuels_10, run: economic, heading: "No valves"}
      - {study: fuels_10_valves, run: economic, heading: "Valves from the unit's minimum"}
      - {study: fuels_10_valves_from_fuel, run: economic, heading: "Valves from the fuel's minimum"}
  - number: "4"
    title: Prohibited zones on 6 units
    layout: outputs
    runs:
      - {study: zones_6, run: economic, heading: "1263 MW"}
  - number: "5"
    title: Prohibited zones on 15 units
    layout: outputs
    runs:
      - {study: zones_15, run: economic, heading: "2630 MW"}
  - number: "6"
    title: A day on 5 units
    layout: schedule
    notes:
      - "The figure is the best that is known, and no proven optimum. Ours is what the search finds in 120 s, so it varies with the machine. It counts as a match within 0.3 %."
    runs:
      - {study: dynamic_5, run: economic, heading: "24 hours"}
  - number: "7"
    title: A day on 10 units
    layout: schedule
    notes:
      - "The figure is the best that is known, and no proven optimum. Ours is what the search finds in 120 s, so it varies with the machine. It counts as a match within 0.3 %."
    runs:
      - {study: dynamic_10, run: economic, heading: "24 hours"}
  - number: "8"
    title: Committing 10 units over a day
    layout: schedule
    runs:
      - {study: commitment_10, run: economic, heading: "24 hours"}
  - number: "9"
    title: Expanding Garver's system
    layout: circuits
    runs:
      - {study: garver, run: plan, heading: "Outputs free"}
      - {study: garver_fixed, run: plan, heading: "Outputs fixed"}
  - number: "10"
    title: The optimal power flow on 30 buses with 24 controls
    layout: control_settings
    notes:
      - "The system and the weights are those of Biswas, Suganthan, Mallipeddi and Amaratunga (2018). Its tables were not seen, so local optima of a separate program stand in for them."
    runs:
      - {study: opf_30_cost, run: economic, heading: "Cost"}
      - {study: opf_30_emission, run: emission, heading: "Emission"}
      - {study: opf_30_losses, run: losses, heading: "Losses"}
      - {study: opf_30_l_index, run: l-index, heading: "L-index"}
      - {study: opf_30_cost_losses, run: weighted, heading: "Cost and losses"}
      - {study: opf_30_cost_deviation, run: weighted, heading: "Cost and deviation"}
      - {study: opf_30_cost_l_index, run: weighted, heading: "Cost and L-index"}
      - {study: opf_30_four_terms, run: weighted, heading: "Four terms"}
      - {study: opf_30_series, run: economic, heading: "Cost, with TCSCs"}
      - {study: opf_30_zip, run: economic, heading: "Cost, with ZIP loads"}
  - number: "11"
    title: The optimal power flow on 57 buses
    layout: control_settings
    notes:
      - "MATPOWER's optimum of its case57 stands in for a printed figure. The taps and shunts are fixed."
    runs:
      - {study: ieee57, run: economic, heading: "Cost"}
  - number: "12"
    title: A day of four reservoirs in a cascade
    layout: schedule
    notes:
      - "The problem is convex. The optima of a separate program stand in for printed figures."
    runs:
      - {study: hydro_4, run: economic, heading: "No spill"}
      - {study: hydro_4_spill, run: economic, heading: "With spill"}
