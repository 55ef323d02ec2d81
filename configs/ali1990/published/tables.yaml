title: Ali (1990), recomputed
citation: "Ali, H. K. (1990). Mathematical Modelling of the Optimal Power Dispatch Problem. PhD thesis, University of Strathclyde."
notes:
  - "The thesis solves one linear program (LP) for each problem, and its points miss the AC equations by several MW. We compute that one LP, and also repeat it until the point is AC feasible."
  - "The loss tables agree with one LP, through a start and two line values that were fitted to the printed results. The cost and reactive tables are not the optimum of the thesis's own LP, so the repeated LP stands beside them."
printed: printed.csv
tables:
  - number: 5.3-A
    title: Station data, active output
    layout: station_data
    runs:
      - {study: cost_a, run: economic, heading: ""}
  - number: 5.3-B
    title: Station data, reactive and apparent output
    layout: station_data
    runs:
      - {study: cost_a, run: economic, heading: ""}
  - number: 5.6
    title: Units at least cost, schedule A
    layout: unit_results
    notes:
      - &repeated "The repeated LP stands beside print. Its point is AC feasible and has a better objective, so it is not the printed point."
      - &stage_two "Rows marked stage II share the printed station outputs among the units, with no stage I."
      - &ties "Units of equal price can share their output in any way, and the thesis gives no rule. Such shares are not scored."
    runs:
      - {study: cost_a, run: economic, heading: "One LP"}
      - {study: cost_a_repeated, run: economic, heading: "Repeated"}
      - {study: cost_a_stage_two, run: economic, heading: "Stage II alone"}
  - number: 5.7-A
    title: Voltages at least cost, schedule A
    layout: bus_voltages
    notes:
      - *repeated
    runs:
      - {study: cost_a, run: economic, heading: "One LP"}
      - {study: cost_a_repeated, run: economic, heading: "Repeated"}
  - number: 5.7-B
    title: Injections at least cost, schedule A
    layout: bus_injections
    notes:
      - *repeated
    runs:
      - {study: cost_a, run: economic, heading: "One LP"}
      - {study: cost_a_repeated, run: economic, heading: "Repeated"}
  - number: 5.8
    title: Stations at least cost, schedule A
    layout: station_results
    notes:
      - *repeated
      - *stage_two
    runs:
      - {study: cost_a, run: economic, heading: "One LP"}
      - {study: cost_a_repeated, run: economic, heading: "Repeated"}
      - {study: cost_a_stage_two, run: economic, heading: "Stage II alone"}
  - number: 5.9-A
    title: Active flows at least cost, schedule A
    layout: active_flows
    notes:
      - *repeated
    runs:
      - {study: cost_a, run: economic, heading: "One LP"}
      - {study: cost_a_repeated, run: economic, heading: "Repeated"}
  - number: 5.9-B
    title: Reactive flows at least cost, schedule A
    layout: reactive_flows
    notes:
      - *repeated
    runs:
      - {study: cost_a, run: economic, heading: "One LP"}
      - {study: cost_a_repeated, run: economic, heading: "Repeated"}
  - number: 5.9-C
    title: Apparent flows at least cost, schedule A
    layout: apparent_flows
    notes:
      - *repeated
    runs:
      - {study: cost_a, run: economic, heading: "One LP"}
      - {study: cost_a_repeated, run: economic, heading: "Repeated"}
  - number: 5.10
    title: Overall results at least cost, schedule A
    layout: overall
    notes:
      - *repeated
      - *stage_two
    runs:
      - {study: cost_a, run: economic, heading: "One LP"}
      - {study: cost_a_repeated, run: economic, heading: "Repeated"}
  - number: 5.11
    title: Units at least cost, schedule B
    layout: unit_results
    notes:
      - *repeated
      - *stage_two
      - *ties
    runs:
      - {study: cost_b, run: economic, heading: "One LP"}
      - {study: cost_b_repeated, run: economic, heading: "Repeated"}
      - {study: cost_b_stage_two, run: economic, heading: "Stage II alone"}
  - number: 5.12-A
    title: Voltages at least cost, schedule B
    layout: bus_voltages
    notes:
      - *repeated
    runs:
      - {study: cost_b, run: economic, heading: "One LP"}
      - {study: cost_b_repeated, run: economic, heading: "Repeated"}
  - number: 5.12-B
    title: Injections at least cost, schedule B
    layout: bus_injections
    notes:
      - *repeated
    runs:
      - {study: cost_b, run: economic, heading: "One LP"}
      - {study: cost_b_repeated, run: economic, heading: "Repeated"}
  - number: 5.13
    title: Stations at least cost, schedule B
    layout: station_results
    notes:
      - *repeated
      - *stage_two
    runs:
      - {study: cost_b, run: economic, heading: "One LP"}
      - {study: cost_b_repeated, run: economic, heading: "Repeated"}
      - {study: cost_b_stage_two, run: economic, heading: "Stage II alone"}
  - number: 5.14-A
    title: Active flows at least cost, schedule B
    layout: active_flows
    notes:
      - *repeated
    runs:
      - {study: cost_b, run: economic, heading: "One LP"}
      - {study: cost_b_repeated, run: economic, heading: "Repeated"}
  - number: 5.14-B
    title: Reactive flows at least cost, schedule B
    layout: reactive_flows
    notes:
      - *repeated
    runs:
      - {study: cost_b, run: economic, heading: "One LP"}
      - {study: cost_b_repeated, run: economic, heading: "Repeated"}
  - number: 5.14-C
    title: Apparent flows at least cost, schedule B
    layout: apparent_flows
    notes:
      - *repeated
    runs:
      - {study: cost_b, run: economic, heading: "One LP"}
      - {study: cost_b_repeated, run: economic, heading: "Repeated"}
  - number: 5.15
    title: Overall results at least cost, schedule B
    layout: overall
    notes:
      - *repeated
      - *stage_two
    runs:
      - {study: cost_b, run: economic, heading: "One LP"}
      - {study: cost_b_repeated, run: economic, heading: "Repeated"}
  - number: 5.16
    title: Units at least losses, schedule A
    layout: unit_results
    notes:
      - &single "One LP stands beside print. A figure is fitted if it no longer agrees without the fitted start, line 8's charging or line 10's rating."
      - *stage_two
      - *ties
    runs:
      - {study: loss_a, run: losses, heading: "One LP"}
      - {study: loss_a_repeated, run: losses, heading: "Repeated"}
      - {study: loss_a_stage_two, run: economic, heading: "Stage II alone"}
  - number: 5.17-A
    title: Voltages at least losses, schedule A
    layout: bus_voltages
    notes:
      - *single
    runs:
      - {study: loss_a, run: losses, heading: "One LP"}
      - {study: loss_a_repeated, run: losses, heading: "Repeated"}
  - number: 5.17-B
    title: Injections at least losses, schedule A
    layout: bus_injections
    notes:
      - *single
      - &slack "Bus 23 is printed as its output less its demand. Ours is held against the sum of its printed flows."
    runs:
      - {study: loss_a, run: losses, heading: "One LP"}
      - {study: loss_a_repeated, run: losses, heading: "Repeated"}
  - number: 5.18
    title: Stations at least losses, schedule A
    layout: station_results
    notes:
      - *single
      - *stage_two
    runs:
      - {study: loss_a, run: losses, heading: "One LP"}
      - {study: loss_a_repeated, run: losses, heading: "Repeated"}
      - {study: loss_a_stage_two, run: economic, heading: "Stage II alone"}
  - number: 5.19-A
    title: Active flows at least losses, schedule A
    layout: active_flows
    notes:
      - *single
    runs:
      - {study: loss_a, run: losses, heading: "One LP"}
      - {study: loss_a_repeated, run: losses, heading: "Repeated"}
  - number: 5.19-B
    title: Reactive flows at least losses, schedule A
    layout: reactive_flows
    notes:
      - *single
    runs:
      - {study: loss_a, run: losses, heading: "One LP"}
      - {study: loss_a_repeated, run: losses, heading: "Repeated"}
  - number: 5.19-C
    title: Apparent flows at least losses, schedule A
    layout: apparent_flows
    notes:
      - *single
    runs:
      - {study: loss_a, run: losses, heading: "One LP"}
      - {study: loss_a_repeated, run: losses, heading: "Repeated"}
  - number: 5.20
    title: Overall results at least losses, schedule A
    layout: overall
    notes:
      - *single
      - *stage_two
    runs:
      - {study: loss_a, run: losses, heading: "One LP"}
      - {study: loss_a_repeated, run: losses, heading: "Repeated"}
  - number: 5.21
    title: Units at least losses, schedule B
    layout: unit_results
    notes:
      - *single
      - *stage_two
      - *ties
    runs:
      - {study: loss_b, run: losses, heading: "One LP"}
      - {study: loss_b_repeated, run: losses, heading: "Repeated"}
      - {study: loss_b_stage_two, run: economic, heading: "Stage II alone"}
  - number: 5.22-A
    title: Voltages at least losses, schedule B
    layout: bus_voltages
    notes:
      - *single
    runs:
      - {study: loss_b, run: losses, heading: "One LP"}
      - {study: loss_b_repeated, run: losses, heading: "Repeated"}
  - number: 5.22-B
    title: Injections at least losses, schedule B
    layout: bus_injections
    notes:
      - *single
      - *slack
    runs:
      - {study: loss_b, run: losses, heading: "One LP"}
      - {study: loss_b_repeated, run: losses, heading: "Repeated"}
  - number: 5.23
    title: Stations at least losses, schedule B
    layout: station_results
    notes:
      - *single
      - *stage_two
    runs:
      - {study: loss_b, run: losses, heading: "One LP"}
      - {study: loss_b_repeated, run: losses, heading: "Repeated"}
      - {study: loss_b_stage_two, run: economic, heading: "Stage II alone"}
  - number: 5.24-A
    title: Active flows at least losses, schedule B
    layout: active_flows
    notes:
      - *single
    runs:
      - {study: loss_b, run: losses, heading: "One LP"}
      - {study: loss_b_repeated, run: losses, heading: "Repeated"}
  - number: 5.24-B
    title: Reactive flows at least losses, schedule B
    layout: reactive_flows
    notes:
      - *single
    runs:
      - {study: loss_b, run: losses, heading: "One LP"}
      - {study: loss_b_repeated, run: losses, heading: "Repeated"}
  - number: 5.24-C
    title: Apparent flows at least losses, schedule B
    layout: apparent_flows
    notes:
      - *single
    runs:
      - {study: loss_b, run: losses, heading: "One LP"}
      - {study: loss_b_repeated, run: losses, heading: "Repeated"}
  - number: 5.25
    title: Overall results at least losses, schedule B
    layout: overall
    notes:
      - *single
      - *stage_two
    runs:
      - {study: loss_b, run: losses, heading: "One LP"}
      - {study: loss_b_repeated, run: losses, heading: "Repeated"}
  - number: 5.26
    title: Units at least reactive output, schedule A
    layout: unit_results
    notes:
      - *repeated
      - *stage_two
      - *ties
    runs:
      - {study: reactive_a, run: reactive, heading: "One LP"}
      - {study: reactive_a_repeated, run: reactive, heading: "Repeated"}
      - {study: reactive_a_stage_two, run: economic, heading: "Stage II alone"}
  - number: 5.27-A
    title: Voltages at least reactive output, schedule A
    layout: bus_voltages
    notes:
      - *repeated
    runs:
      - {study: reactive_a, run: reactive, heading: "One LP"}
      - {study: reactive_a_repeated, run: reactive, heading: "Repeated"}
  - number: 5.27-B
    title: Injections at least reactive output, schedule A
    layout: bus_injections
    notes:
      - *repeated
    runs:
      - {study: reactive_a, run: reactive, heading: "One LP"}
      - {study: reactive_a_repeated, run: reactive, heading: "Repeated"}
  - number: 5.28
    title: Stations at least reactive output, schedule A
    layout: station_results
    notes:
      - *repeated
      - *stage_two
    runs:
      - {study: reactive_a, run: reactive, heading: "One LP"}
      - {study: reactive_a_repeated, run: reactive, heading: "Repeated"}
      - {study: reactive_a_stage_two, run: economic, heading: "Stage II alone"}
  - number: 5.29-A
    title: Active flows at least reactive output, schedule A
    layout: active_flows
    notes:
      - *repeated
    runs:
      - {study: reactive_a, run: reactive, heading: "One LP"}
      - {study: reactive_a_repeated, run: reactive, heading: "Repeated"}
  - number: 5.29-B
    title: Reactive flows at least reactive output, schedule A
    layout: reactive_flows
    notes:
      - *repeated
    runs:
      - {study: reactive_a, run: reactive, heading: "One LP"}
      - {study: reactive_a_repeated, run: reactive, heading: "Repeated"}
  - number: 5.29-C
    title: Apparent flows at least reactive output, schedule A
    layout: apparent_flows
    notes:
      - *repeated
    runs:
      - {study: reactive_a, run: reactive, heading: "One LP"}
      - {study: reactive_a_repeated, run: reactive, heading: "Repeated"}
  - number: 5.30
    title: Overall results at least reactive output, schedule A
    layout: overall
    notes:
      - *repeated
      - *stage_two
    runs:
      - {study: reactive_a, run: reactive, heading: "One LP"}
      - {study: reactive_a_repeated, run: reactive, heading: "Repeated"}
  - number: 5.31
    title: Units at least reactive output, schedule B
    layout: unit_results
    notes:
      - *repeated
      - *stage_two
      - *ties
    runs:
      - {study: reactive_b, run: reactive, heading: "One LP"}
      - {study: reactive_b_repeated, run: reactive, heading: "Repeated"}
      - {study: reactive_b_stage_two, run: economic, heading: "Stage II alone"}
  - number: 5.32-A
    title: Voltages at least reactive output, schedule B
    layout: bus_voltages
    notes:
      - *repeated
    runs:
      - {study: reactive_b, run: reactive, heading: "One LP"}
      - {study: reactive_b_repeated, run: reactive, heading: "Repeated"}
  - number: 5.32-B
    title: Injections at least reactive output, schedule B
    layout: bus_injections
    notes:
      - *repeated
    runs:
      - {study: reactive_b, run: reactive, heading: "One LP"}
      - {study: reactive_b_repeated, run: reactive, heading: "Repeated"}
  - number: 5.33
    title: Stations at least reactive output, schedule B
    layout: station_results
    notes:
      - *repeated
      - *stage_two
    runs:
      - {study: reactive_b, run: reactive, heading: "One LP"}
      - {study: reactive_b_repeated, run: reactive, heading: "Repeated"}
      - {study: reactive_b_stage_two, run: economic, heading: "Stage II alone"}
  - number: 5.34-A
    title: Active flows at least reactive output, schedule B
    layout: active_flows
    notes:
      - *repeated
    runs:
      - {study: reactive_b, run: reactive, heading: "One LP"}
      - {study: reactive_b_repeated, run: reactive, heading: "Repeated"}
  - number: 5.34-B
    title: Reactive flows at least reactive output, schedule B
    layout: reactive_flows
    notes:
      - *repeated
    runs:
      - {study: reactive_b, run: reactive, heading: "One LP"}
      - {study: reactive_b_repeated, run: reactive, heading: "Repeated"}
  - number: 5.34-C
    title: Apparent flows at least reactive output, schedule B
    layout: apparent_flows
    notes:
      - *repeated
    runs:
      - {study: reactive_b, run: reactive, heading: "One LP"}
      - {study: reactive_b_repeated, run: reactive, heading: "Repeated"}
  - number: 5.35
    title: Overall results at least reactive output, schedule B
    layout: overall
    notes:
      - *repeated
      - *stage_two
    runs:
      - {study: reactive_b, run: reactive, heading: "One LP"}
      - {study: reactive_b_repeated, run: reactive, heading: "Repeated"}
  - number: 5.36-A
    title: The three objectives compared, schedule A
    layout: overall
    notes:
      - &variants "The plain columns are one LP, and those marked Dantzig-Wolfe are the same LP in two blocks. Neither they nor the printed points are AC feasible. The repeated LP is, and so is Ipopt's point on unit prices."
      - &erratum "An erratum here means that the printed point is not the optimum of the thesis's own LP."
      - "The cost of the losses at least cost is printed as 70.667 here, and as 70.660 in Table 5.10."
    runs:
      - {study: cost_a, run: economic, heading: "Cost, one LP"}
      - {study: loss_a, run: losses, heading: "Loss, one LP"}
      - {study: reactive_a, run: reactive, heading: "Reactive, one LP"}
      - {study: cost_a_repeated, run: economic, heading: "Cost, repeated"}
      - {study: loss_a_repeated, run: losses, heading: "Loss, repeated"}
      - {study: reactive_a_repeated, run: reactive, heading: "Reactive, repeated"}
      - {study: cost_a_exact, run: economic, heading: "Cost, Ipopt"}
  - number: 5.36-B
    title: The three objectives compared, schedule B
    layout: overall
    notes:
      - *variants
      - *erratum
    runs:
      - {study: cost_b, run: economic, heading: "Cost, one LP"}
      - {study: loss_b, run: losses, heading: "Loss, one LP"}
      - {study: reactive_b, run: reactive, heading: "Reactive, one LP"}
      - {study: cost_b_repeated, run: economic, heading: "Cost, repeated"}
      - {study: loss_b_repeated, run: losses, heading: "Loss, repeated"}
      - {study: reactive_b_repeated, run: reactive, heading: "Reactive, repeated"}
      - {study: cost_b_exact, run: economic, heading: "Cost, Ipopt"}
  - number: 6.2b
    title: Stage I by Dantzig-Wolfe decomposition
    layout: overall
    notes:
      - "This table is ours: section 6.5 proposes the decomposition, but does not run it. The blocks are buses 1-12 and 13-23. Table 5.36 scores these runs."
    runs:
      - {study: cost_a_decomposed, run: economic, heading: "Cost, A"}
      - {study: cost_b_decomposed, run: economic, heading: "Cost, B"}
      - {study: loss_a_decomposed, run: losses, heading: "Loss, A"}
      - {study: loss_b_decomposed, run: losses, heading: "Loss, B"}
      - {study: reactive_a_decomposed, run: reactive, heading: "Reactive, A"}
      - {study: reactive_b_decomposed, run: reactive, heading: "Reactive, B"}
figures:
  - number: 5.7
    title: Voltages at least cost
    plot: voltages_beside_print
    after: 5.7-A
    notes: ["This figure is ours, and illustrates Tables 5.7-A and 5.12-A."]
    runs:
      - {study: cost_a, run: economic, heading: "One LP", row: "Schedule A"}
      - {study: cost_a_repeated, run: economic, heading: "Repeated", row: "Schedule A"}
      - {study: cost_b, run: economic, heading: "One LP", row: "Schedule B"}
      - {study: cost_b_repeated, run: economic, heading: "Repeated", row: "Schedule B"}
    options:
      printed:
        Schedule A: [1.005, 0.989, 0.995, 0.968, 0.965, 0.966, 0.950, 0.973, 0.955, 0.950, 1.008, 0.954,
          0.971, 0.950, 0.950, 1.002, 0.983, 0.967, 0.960, 0.996, 0.976, 0.978, 1.050]
        Schedule B: [1.017, 1.002, 1.011, 0.991, 0.988, 0.989, 0.977, 0.999, 0.983, 0.950, 0.977, 0.988,
          1.008, 1.009, 0.967, 1.003, 0.984, 0.963, 0.950, 0.962, 0.954, 0.963, 1.050]
  - number: 5.8
    title: Station outputs at least cost
    plot: stations_beside_print
    after: 5.8
    notes: ["This figure is ours, and illustrates Tables 5.8 and 5.13."]
    runs:
      - {study: cost_a, run: economic, heading: "One LP", row: "Schedule A"}
      - {study: cost_a_repeated, run: economic, heading: "Repeated", row: "Schedule A"}
      - {study: cost_b, run: economic, heading: "One LP", row: "Schedule B"}
      - {study: cost_b_repeated, run: economic, heading: "Repeated", row: "Schedule B"}
    options:
      column: p_mw
      printed:
        Schedule A: [176.837, 75.277, 196.240, 498.000, 755.606, 988.860]
        Schedule B: [78.474, 86.519, 174.098, 498.000, 655.900, 842.856]
  - number: 5.9
    title: Active flows at least cost, schedule A, by repeated LPs
    plot: line_flows
    after: 5.9-A
    notes: ["This figure is ours, and illustrates Table 5.9-A on the network of the thesis's Figure 5.4."]
    runs:
      - {study: cost_a_repeated, run: economic, heading: ""}
    options:
      places: &places
        "1": [0, 4.5]
        "2": [0, 1.5]
        "3": [1.2, 6]
        "4": [2.2, 1.8]
        "5": [2.2, 4.2]
        "6": [2.9, 6]
        "7": [2, 0]
        "8": [4.6, 5]
        "9": [4.6, 1]
        "10": [4.6, 3]
        "11": [2.8, 3]
        "12": [6.8, 1]
        "13": [6.8, 5]
        "14": [7.5, 3]
        "15": [8.4, 0.4]
        "16": [10.4, 6]
        "17": [9.4, 4.5]
        "18": [9.4, 2.5]
        "19": [11.2, 3.9]
        "20": [12.8, 2.6]
        "21": [12.6, 0.4]
        "22": [10.6, 0.4]
        "23": [8.4, 6]
  - number: 5.17
    title: Voltages at least losses
    plot: voltages_beside_print
    after: 5.17-A
    notes: ["This figure is ours, and illustrates Tables 5.17-A and 5.22-A."]
    runs:
      - {study: loss_a, run: losses, heading: "One LP", row: "Schedule A"}
      - {study: loss_a_repeated, run: losses, heading: "Repeated", row: "Schedule A"}
      - {study: loss_b, run: losses, heading: "One LP", row: "Schedule B"}
      - {study: loss_b_repeated, run: losses, heading: "Repeated", row: "Schedule B"}
    options:
      printed:
        Schedule A: [1.050, 1.036, 1.042, 1.019, 1.018, 1.019, 1.004, 1.028, 1.009, 0.983, 1.019, 1.026,
          1.037, 1.050, 1.006, 1.016, 1.005, 1.003, 0.997, 1.031, 1.012, 1.015, 1.050]
        Schedule B: [1.050, 1.032, 1.043, 1.023, 1.020, 1.023, 1.009, 1.031, 1.014, 0.993, 1.025, 1.033,
          1.041, 1.049, 1.020, 1.027, 1.019, 1.021, 1.017, 1.050, 1.033, 1.034, 1.050]
  - number: 5.18
    title: Station outputs at least losses
    plot: stations_beside_print
    after: 5.18
    notes: ["This figure is ours, and illustrates Tables 5.18 and 5.23."]
    runs:
      - {study: loss_a, run: losses, heading: "One LP", row: "Schedule A"}
      - {study: loss_a_repeated, run: losses, heading: "Repeated", row: "Schedule A"}
      - {study: loss_b, run: losses, heading: "One LP", row: "Schedule B"}
      - {study: loss_b_repeated, run: losses, heading: "Repeated", row: "Schedule B"}
    options:
      column: p_mw
      printed:
        Schedule A: [131.421, 155.812, 235.000, 498.000, 643.823, 1014.100]
        Schedule B: [130.367, 133.743, 216.880, 498.000, 664.159, 680.926]
  - number: 5.19
    title: Active flows at least losses, schedule A, by one LP
    plot: line_flows
    after: 5.19-A
    notes: ["This figure is ours, and illustrates Table 5.19-A on the network of the thesis's Figure 5.4."]
    runs:
      - {study: loss_a, run: losses, heading: ""}
    options:
      places: *places
  - number: 5.27
    title: Voltages at least reactive output
    plot: voltages_beside_print
    after: 5.27-A
    notes: ["This figure is ours, and illustrates Tables 5.27-A and 5.32-A."]
    runs:
      - {study: reactive_a, run: reactive, heading: "One LP", row: "Schedule A"}
      - {study: reactive_a_repeated, run: reactive, heading: "Repeated", row: "Schedule A"}
      - {study: reactive_b, run: reactive, heading: "One LP", row: "Schedule B"}
      - {study: reactive_b_repeated, run: reactive, heading: "Repeated", row: "Schedule B"}
    options:
      printed:
        Schedule A: [1.016, 1.016, 1.009, 0.985, 0.992, 0.987, 0.975, 0.997, 0.977, 0.960, 1.004, 0.992,
          1.009, 1.009, 0.975, 1.006, 0.990, 0.977, 0.967, 0.996, 0.979, 0.984, 1.050]
        Schedule B: [1.050, 1.035, 1.043, 1.021, 1.019, 1.021, 1.007, 1.027, 1.011, 0.984, 1.013, 1.024,
          1.039, 1.049, 1.000, 1.013, 1.000, 0.991, 0.980, 0.994, 0.986, 0.994, 1.050]
  - number: 5.28
    title: Station outputs at least reactive output
    plot: stations_beside_print
    after: 5.28
    notes: ["This figure is ours, and illustrates Tables 5.28 and 5.33."]
    runs:
      - {study: reactive_a, run: reactive, heading: "One LP", row: "Schedule A"}
      - {study: reactive_a_repeated, run: reactive, heading: "Repeated", row: "Schedule A"}
      - {study: reactive_b, run: reactive, heading: "One LP", row: "Schedule B"}
      - {study: reactive_b_repeated, run: reactive, heading: "Repeated", row: "Schedule B"}
    options:
      column: q_mvar
      printed:
        Schedule A: [33.389, 50.955, 72.284, 142.023, 83.768, 282.978]
        Schedule B: [46.405, 30.645, 46.100, 180.511, 0.585, 197.045]
  - number: 5.29
    title: Active flows at least reactive output, schedule A, by repeated LPs
    plot: line_flows
    after: 5.29-A
    notes: ["This figure is ours, and illustrates Table 5.29-A on the network of the thesis's Figure 5.4."]
    runs:
      - {study: reactive_a_repeated, run: reactive, heading: ""}
    options:
      places: *places
  - number: 5.36
    title: The six objectives
    plot: objectives_beside_print
    after: 5.36-B
    notes: ["Only the repeated points are AC feasible. This figure is ours, and illustrates Table 5.36."]
    runs:
      - {study: cost_a, run: economic, heading: "One LP", row: "Least cost, A"}
      - {study: cost_a_repeated, run: economic, heading: "Repeated", row: "Least cost, A"}
      - {study: loss_a, run: losses, heading: "One LP", row: "Least losses, A"}
      - {study: loss_a_repeated, run: losses, heading: "Repeated", row: "Least losses, A"}
      - {study: reactive_a, run: reactive, heading: "One LP", row: "Least reactive, A"}
      - {study: reactive_a_repeated, run: reactive, heading: "Repeated", row: "Least reactive, A"}
      - {study: cost_b, run: economic, heading: "One LP", row: "Least cost, B"}
      - {study: cost_b_repeated, run: economic, heading: "Repeated", row: "Least cost, B"}
      - {study: loss_b, run: losses, heading: "One LP", row: "Least losses, B"}
      - {study: loss_b_repeated, run: losses, heading: "Repeated", row: "Least losses, B"}
      - {study: reactive_b, run: reactive, heading: "One LP", row: "Least reactive, B"}
      - {study: reactive_b_repeated, run: reactive, heading: "Repeated", row: "Least reactive, B"}
    options:
      objectives:
        "Least cost, A": cost
        "Least losses, A": losses
        "Least reactive, A": reactive
        "Least cost, B": cost
        "Least losses, B": losses
        "Least reactive, B": reactive
      printed:
        "Least cost, A": 3976.040
        "Least losses, A": 35.156
        "Least reactive, A": 665.398
        "Least cost, B": 3236.695
        "Least losses, B": 24.074
        "Least reactive, B": 501.291
  - number: 6.3
    title: The pattern of the admittance matrix
    plot: admittance_pattern
    after: 6.2b
    notes: ["It is drawn from our case, as the thesis's Figure 6.3 is from its own."]
    runs:
      - {study: cost_a, run: economic, heading: ""}
  - number: 6.6
    title: The rows of stage I at least cost, sorted into blocks
    plot: stage_one_pattern
    after: 6.2b
    notes: ["The thesis's Figures 6.4 and 6.6 show these rows before the cut, and its Figure 6.8 sketches one. This cut is ours."]
    runs:
      - {study: cost_a_decomposed, run: economic, heading: ""}
