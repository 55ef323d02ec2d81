title: Ali (1990), recomputed
printed: printed.csv
tables:
  - number: 5.3-A
    title: Station data
    layout: station_data
    runs:
      - {study: cost_a, run: economic, heading: ""}
  - number: 5.3-B
    title: Station data
    layout: station_data
    runs:
      - {study: cost_a, run: economic, heading: ""}
  - number: 5.6
    title: Units at least cost, schedule A
    layout: unit_results
    runs:
      - {study: cost_a, run: economic, heading: "One LP"}
      - {study: cost_a_repeated, run: economic, heading: "Repeated"}
  - number: 5.7-A
    title: Voltages at least cost, schedule A
    layout: bus_voltages
    runs:
      - {study: cost_a, run: economic, heading: "One LP"}
      - {study: cost_a_repeated, run: economic, heading: "Repeated"}
  - number: 5.7-B
    title: Injections at least cost, schedule A
    layout: bus_injections
    runs:
      - {study: cost_a, run: economic, heading: "One LP"}
      - {study: cost_a_repeated, run: economic, heading: "Repeated"}
  - number: 5.8
    title: Stations at least cost, schedule A
    layout: station_results
    runs:
      - {study: cost_a, run: economic, heading: "One LP"}
      - {study: cost_a_repeated, run: economic, heading: "Repeated"}
  - number: 5.9-A
    title: Active flows at least cost, schedule A
    layout: active_flows
    runs:
      - {study: cost_a, run: economic, heading: "One LP"}
      - {study: cost_a_repeated, run: economic, heading: "Repeated"}
  - number: 5.9-B
    title: Reactive flows at least cost, schedule A
    layout: reactive_flows
    runs:
      - {study: cost_a, run: economic, heading: "One LP"}
      - {study: cost_a_repeated, run: economic, heading: "Repeated"}
  - number: 5.10
    title: Overall results at least cost, schedule A
    layout: overall
    runs:
      - {study: cost_a, run: economic, heading: "One LP"}
      - {study: cost_a_repeated, run: economic, heading: "Repeated"}
  - number: 5.11
    title: Units at least cost, schedule B
    layout: unit_results
    runs:
      - {study: cost_b, run: economic, heading: "One LP"}
      - {study: cost_b_repeated, run: economic, heading: "Repeated"}
  - number: 5.12-A
    title: Voltages at least cost, schedule B
    layout: bus_voltages
    runs:
      - {study: cost_b, run: economic, heading: "One LP"}
      - {study: cost_b_repeated, run: economic, heading: "Repeated"}
  - number: 5.12-B
    title: Injections at least cost, schedule B
    layout: bus_injections
    runs:
      - {study: cost_b, run: economic, heading: "One LP"}
      - {study: cost_b_repeated, run: economic, heading: "Repeated"}
  - number: 5.13
    title: Stations at least cost, schedule B
    layout: station_results
    runs:
      - {study: cost_b, run: economic, heading: "One LP"}
      - {study: cost_b_repeated, run: economic, heading: "Repeated"}
  - number: 5.14-A
    title: Active flows at least cost, schedule B
    layout: active_flows
    runs:
      - {study: cost_b, run: economic, heading: "One LP"}
      - {study: cost_b_repeated, run: economic, heading: "Repeated"}
  - number: 5.14-B
    title: Reactive flows at least cost, schedule B
    layout: reactive_flows
    runs:
      - {study: cost_b, run: economic, heading: "One LP"}
      - {study: cost_b_repeated, run: economic, heading: "Repeated"}
  - number: 5.15
    title: Overall results at least cost, schedule B
    layout: overall
    runs:
      - {study: cost_b, run: economic, heading: "One LP"}
      - {study: cost_b_repeated, run: economic, heading: "Repeated"}
  - number: 5.16
    title: Units at least losses, schedule A
    layout: unit_results
    runs:
      - {study: loss_a, run: losses, heading: "One LP"}
      - {study: loss_a_repeated, run: losses, heading: "Repeated"}
  - number: 5.17-A
    title: Voltages at least losses, schedule A
    layout: bus_voltages
    runs:
      - {study: loss_a, run: losses, heading: "One LP"}
      - {study: loss_a_repeated, run: losses, heading: "Repeated"}
  - number: 5.17-B
    title: Injections at least losses, schedule A
    layout: bus_injections
    runs:
      - {study: loss_a, run: losses, heading: "One LP"}
      - {study: loss_a_repeated, run: losses, heading: "Repeated"}
  - number: 5.18
    title: Stations at least losses, schedule A
    layout: station_results
    runs:
      - {study: loss_a, run: losses, heading: "One LP"}
      - {study: loss_a_repeated, run: losses, heading: "Repeated"}
  - number: 5.19-A
    title: Active flows at least losses, schedule A
    layout: active_flows
    runs:
      - {study: loss_a, run: losses, heading: "One LP"}
      - {study: loss_a_repeated, run: losses, heading: "Repeated"}
  - number: 5.19-B
    title: Reactive flows at least losses, schedule A
    layout: reactive_flows
    runs:
      - {study: loss_a, run: losses, heading: "One LP"}
      - {study: loss_a_repeated, run: losses, heading: "Repeated"}
  - number: 5.20
    title: Overall results at least losses, schedule A
    layout: overall
    runs:
      - {study: loss_a, run: losses, heading: "One LP"}
      - {study: loss_a_repeated, run: losses, heading: "Repeated"}
  - number: 5.21
    title: Units at least losses, schedule B
    layout: unit_results
    runs:
      - {study: loss_b, run: losses, heading: "One LP"}
      - {study: loss_b_repeated, run: losses, heading: "Repeated"}
  - number: 5.22-A
    title: Voltages at least losses, schedule B
    layout: bus_voltages
    runs:
      - {study: loss_b, run: losses, heading: "One LP"}
      - {study: loss_b_repeated, run: losses, heading: "Repeated"}
  - number: 5.22-B
    title: Injections at least losses, schedule B
    layout: bus_injections
    runs:
      - {study: loss_b, run: losses, heading: "One LP"}
      - {study: loss_b_repeated, run: losses, heading: "Repeated"}
  - number: 5.23
    title: Stations at least losses, schedule B
    layout: station_results
    runs:
      - {study: loss_b, run: losses, heading: "One LP"}
      - {study: loss_b_repeated, run: losses, heading: "Repeated"}
  - number: 5.24-A
    title: Active flows at least losses, schedule B
    layout: active_flows
    runs:
      - {study: loss_b, run: losses, heading: "One LP"}
      - {study: loss_b_repeated, run: losses, heading: "Repeated"}
  - number: 5.24-B
    title: Reactive flows at least losses, schedule B
    layout: reactive_flows
    runs:
      - {study: loss_b, run: losses, heading: "One LP"}
      - {study: loss_b_repeated, run: losses, heading: "Repeated"}
  - number: 5.25
    title: Overall results at least losses, schedule B
    layout: overall
    runs:
      - {study: loss_b, run: losses, heading: "One LP"}
      - {study: loss_b_repeated, run: losses, heading: "Repeated"}
  - number: 5.26
    title: Units at least reactive output, schedule A
    layout: unit_results
    runs:
      - {study: reactive_a, run: reactive, heading: "One LP"}
      - {study: reactive_a_repeated, run: reactive, heading: "Repeated"}
  - number: 5.27-A
    title: Voltages at least reactive output, schedule A
    layout: bus_voltages
    runs:
      - {study: reactive_a, run: reactive, heading: "One LP"}
      - {study: reactive_a_repeated, run: reactive, heading: "Repeated"}
  - number: 5.27-B
    title: Injections at least reactive output, schedule A
    layout: bus_injections
    runs:
      - {study: reactive_a, run: reactive, heading: "One LP"}
      - {study: reactive_a_repeated, run: reactive, heading: "Repeated"}
  - number: 5.28
    title: Stations at least reactive output, schedule A
    layout: station_results
    runs:
      - {study: reactive_a, run: reactive, heading: "One LP"}
      - {study: reactive_a_repeated, run: reactive, heading: "Repeated"}
  - number: 5.29-A
    title: Active flows at least reactive output, schedule A
    layout: active_flows
    runs:
      - {study: reactive_a, run: reactive, heading: "One LP"}
      - {study: reactive_a_repeated, run: reactive, heading: "Repeated"}
  - number: 5.29-B
    title: Reactive flows at least reactive output, schedule A
    layout: reactive_flows
    runs:
      - {study: reactive_a, run: reactive, heading: "One LP"}
      - {study: reactive_a_repeated, run: reactive, heading: "Repeated"}
  - number: 5.30
    title: Overall results at least reactive output, schedule A
    layout: overall
    runs:
      - {study: reactive_a, run: reactive, heading: "One LP"}
      - {study: reactive_a_repeated, run: reactive, heading: "Repeated"}
  - number: 5.31
    title: Units at least reactive output, schedule B
    layout: unit_results
    runs:
      - {study: reactive_b, run: reactive, heading: "One LP"}
      - {study: reactive_b_repeated, run: reactive, heading: "Repeated"}
  - number: 5.32-A
    title: Voltages at least reactive output, schedule B
    layout: bus_voltages
    runs:
      - {study: reactive_b, run: reactive, heading: "One LP"}
      - {study: reactive_b_repeated, run: reactive, heading: "Repeated"}
  - number: 5.32-B
    title: Injections at least reactive output, schedule B
    layout: bus_injections
    runs:
      - {study: reactive_b, run: reactive, heading: "One LP"}
      - {study: reactive_b_repeated, run: reactive, heading: "Repeated"}
  - number: 5.33
    title: Stations at least reactive output, schedule B
    layout: station_results
    runs:
      - {study: reactive_b, run: reactive, heading: "One LP"}
      - {study: reactive_b_repeated, run: reactive, heading: "Repeated"}
  - number: 5.34-A
    title: Active flows at least reactive output, schedule B
    layout: active_flows
    runs:
      - {study: reactive_b, run: reactive, heading: "One LP"}
      - {study: reactive_b_repeated, run: reactive, heading: "Repeated"}
  - number: 5.34-B
    title: Reactive flows at least reactive output, schedule B
    layout: reactive_flows
    runs:
      - {study: reactive_b, run: reactive, heading: "One LP"}
      - {study: reactive_b_repeated, run: reactive, heading: "Repeated"}
  - number: 5.35
    title: Overall results at least reactive output, schedule B
    layout: overall
    runs:
      - {study: reactive_b, run: reactive, heading: "One LP"}
      - {study: reactive_b_repeated, run: reactive, heading: "Repeated"}
  - number: 5.36-A
    title: The three objectives compared, schedule A
    layout: overall
    notes:
      - "One LP is not AC feasible, and neither are the printed points. The repeated LP is."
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
      - "One LP is not AC feasible, and neither are the printed points. The repeated LP is."
    runs:
      - {study: cost_b, run: economic, heading: "Cost, one LP"}
      - {study: loss_b, run: losses, heading: "Loss, one LP"}
      - {study: reactive_b, run: reactive, heading: "Reactive, one LP"}
      - {study: cost_b_repeated, run: economic, heading: "Cost, repeated"}
      - {study: loss_b_repeated, run: losses, heading: "Loss, repeated"}
      - {study: reactive_b_repeated, run: reactive, heading: "Reactive, repeated"}
      - {study: cost_b_exact, run: economic, heading: "Cost, Ipopt"}
