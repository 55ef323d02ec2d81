title: Pourakbari-Kasmaei (2015), recomputed
citation: "Pourakbari-Kasmaei, M. (2015). Environmentally Constrained Active-Reactive Optimal Power Flow: A Compromising Strategy for Economic-Emission Dispatch and a Multi-Area Paradigm. Doctoral thesis, Universidade Estadual Paulista."
notes:
  - "The two-area results are reproduced, some through fitted constants, and the search finds a better tie plan than the printed one."
  - "Tables 4, 5, 8-10, 22, 33 and 34 rest on data that the thesis does not publish, and differ from print. Where one exists, ours is held against a recomputation on the same stand-in data."
  - "UNBP agrees with print only with a fitted factor on its weight. The rows marked 'as printed' show what its equations give."
printed: printed.csv
tables:
  - number: 2
    title: Least cost and least emission, 14 buses
    layout: schedule
    runs:
      - {study: ieee14_mopcc, run: min cost, heading: Least cost}
      - {study: ieee14_mopcc, run: min emission, heading: Least emission}
  - number: 3
    title: MOPCC and UNBP, 14 buses
    layout: schedule
    notes: ["The printed MOPCC point is not optimal for a constant price; this one is lower in both cost and emission."]
    runs:
      - {study: ieee14_mopcc, run: mopcc k=0.886792, heading: MOPCC}
      - {study: ieee14_unbp, run: unbp k=1.07179, heading: UNBP}
  - number: 4
    title: MOPCC and UNBP without the unit at bus 3, 14 buses
    layout: schedule
    notes: ["This table differs from print, by up to 0.4 % in total cost and 3 % in total emission. Its loads and machine data are not published."]
    runs:
      - {study: ieee14_unit_out_mopcc, run: mopcc k=0.724138, heading: MOPCC}
      - {study: ieee14_unit_out_unbp, run: unbp k=1.07179, heading: UNBP}
  - number: 5
    title: MOPCC and UNBP without line 2-3, 14 buses
    layout: schedule
    notes: ["This table differs from print, by up to 0.3 % in total cost and 1 % in total emission. Its loads and machine data are not published."]
    runs:
      - {study: ieee14_line_out_mopcc, run: mopcc k=0.351351, heading: MOPCC}
      - {study: ieee14_line_out_unbp, run: unbp k=0.891358, heading: UNBP}
  - number: 6
    title: Cost and emission per hour for each weight, 30 buses
    layout: comparison
    runs:
      - {study: ieee30_mopcc, run: min cost, heading: MOPCC, row: Least cost}
      - {study: ieee30_unbp, run: min cost, heading: UNBP fitted, row: Least cost}
      - {study: ieee30_unbp_as_printed, run: min cost, heading: UNBP as printed, row: Least cost}
      - {study: ieee30_mopcc, run: min emission, heading: MOPCC, row: Least emission}
      - {study: ieee30_unbp, run: min emission, heading: UNBP fitted, row: Least emission}
      - {study: ieee30_unbp_as_printed, run: min emission, heading: UNBP as printed, row: Least emission}
      - {study: ieee30_mopcc, run: mopcc k=0.111111, heading: MOPCC, row: k = 0.1/0.9}
      - {study: ieee30_unbp, run: unbp k=0.613333, heading: UNBP fitted, row: k = 0.1/0.9}
      - {study: ieee30_unbp_as_printed, run: unbp k=0.111111, heading: UNBP as printed, row: k = 0.1/0.9}
      - {study: ieee30_mopcc, run: mopcc k=0.25, heading: MOPCC, row: k = 0.2/0.8}
      - {study: ieee30_unbp, run: unbp k=1.38, heading: UNBP fitted, row: k = 0.2/0.8}
      - {study: ieee30_unbp_as_printed, run: unbp k=0.25, heading: UNBP as printed, row: k = 0.2/0.8}
      - {study: ieee30_mopcc, run: mopcc k=0.428571, heading: MOPCC, row: k = 0.3/0.7}
      - {study: ieee30_unbp, run: unbp k=2.36571, heading: UNBP fitted, row: k = 0.3/0.7}
      - {study: ieee30_unbp_as_printed, run: unbp k=0.428571, heading: UNBP as printed, row: k = 0.3/0.7}
      - {study: ieee30_mopcc, run: mopcc k=0.666667, heading: MOPCC, row: k = 0.4/0.6}
      - {study: ieee30_unbp, run: unbp k=3.68, heading: UNBP fitted, row: k = 0.4/0.6}
      - {study: ieee30_unbp_as_printed, run: unbp k=0.666667, heading: UNBP as printed, row: k = 0.4/0.6}
      - {study: ieee30_mopcc, run: mopcc k=1, heading: MOPCC, row: k = 0.5/0.5}
      - {study: ieee30_unbp, run: unbp k=5.52, heading: UNBP fitted, row: k = 0.5/0.5}
      - {study: ieee30_unbp_as_printed, run: unbp k=1, heading: UNBP as printed, row: k = 0.5/0.5}
      - {study: ieee30_mopcc, run: mopcc k=1.5, heading: MOPCC, row: k = 0.6/0.4}
      - {study: ieee30_unbp, run: unbp k=8.28, heading: UNBP fitted, row: k = 0.6/0.4}
      - {study: ieee30_unbp_as_printed, run: unbp k=1.5, heading: UNBP as printed, row: k = 0.6/0.4}
      - {study: ieee30_mopcc, run: mopcc k=2.33333, heading: MOPCC, row: k = 0.7/0.3}
      - {study: ieee30_unbp, run: unbp k=12.88, heading: UNBP fitted, row: k = 0.7/0.3}
      - {study: ieee30_unbp_as_printed, run: unbp k=2.33333, heading: UNBP as printed, row: k = 0.7/0.3}
      - {study: ieee30_mopcc, run: mopcc k=4, heading: MOPCC, row: k = 0.8/0.2}
      - {study: ieee30_unbp, run: unbp k=22.08, heading: UNBP fitted, row: k = 0.8/0.2}
      - {study: ieee30_unbp_as_printed, run: unbp k=4, heading: UNBP as printed, row: k = 0.8/0.2}
      - {study: ieee30_mopcc, run: mopcc k=9, heading: MOPCC, row: k = 0.9/0.1}
      - {study: ieee30_unbp, run: unbp k=49.68, heading: UNBP fitted, row: k = 0.9/0.1}
      - {study: ieee30_unbp_as_printed, run: unbp k=9, heading: UNBP as printed, row: k = 0.9/0.1}
  - number: 7
    title: Outputs at the selected compromise, 30 buses
    layout: dispatches
    runs:
      - {study: ieee30_mopcc_selected, run: mopcc k=0.77, heading: MOPCC}
      - {study: ieee30_unbp_selected, run: unbp k=6.7896, heading: UNBP}
  - number: 8
    title: Least cost, least emission and most emission without limits, 118 buses
    layout: stacked_schedules
    notes: ["The emission curves are stand-ins, so only the least cost compares with print. The most emission is a local maximum."]
    runs:
      - {study: ieee118_economic, run: economic, heading: Least cost}
      - {study: ieee118_emission, run: emission, heading: Least emission}
      - {study: ieee118_max_emission, run: max emission, heading: Most emission}
  - number: 9
    title: Least cost and least emission with every limit, 118 buses
    layout: stacked_schedules
    runs:
      - {study: ieee118_limited_mopcc, run: min cost, heading: Least cost}
      - {study: ieee118_limited_mopcc, run: min emission, heading: Least emission}
  - number: 10
    title: MOPCC and UNBP with every limit, 118 buses
    layout: stacked_schedules
    notes: ["This table differs from print, because the emission curves are stand-ins. Nothing independent holds it."]
    runs:
      - {study: ieee118_limited_mopcc, run: mopcc k=1, heading: MOPCC}
      - {study: ieee118_limited_unbp, run: unbp k=0.0526316, heading: UNBP}
  - number: 14
    title: Operating points of the two areas, isolated
    layout: operating_points
    runs:
      - {study: two_area_tie_3_9_case_1, run: isolated, heading: Case 1}
      - {study: two_area_tie_3_9_case_2, run: isolated, heading: Case 2}
      - {study: two_area_tie_3_9_case_3, run: isolated, heading: Case 3}
  - number: 15
    title: Operating points with tie 3-9
    layout: operating_points
    runs:
      - {study: two_area_tie_3_9_case_1, run: tied, heading: Case 1}
      - {study: two_area_tie_3_9_case_2, run: tied, heading: Case 2}
      - {study: two_area_tie_3_9_case_3, run: tied, heading: Case 3}
  - number: 16
    title: Operating points with tie 3-9, solved area by area
    layout: operating_points
    notes: ["The thesis does not give its rule for updating the border values, so the rounds are our own. Reactive outputs hardly affect the cost, and depend on where the rounds stop."]
    runs:
      - {study: two_area_dummy_bus_coarse, run: economic, heading: Precision 1e-2}
      - {study: two_area_dummy_bus_fine, run: economic, heading: Precision 1e-4}
  - number: 17
    title: Cost and emission by unit, area by area and as one system
    layout: unit_costs
    runs:
      - {study: two_area_dummy_bus_coarse, run: economic, heading: Precision 1e-2}
      - {study: two_area_dummy_bus_fine, run: economic, heading: Precision 1e-4}
      - {study: two_area_tie_3_9_case_1, run: tied, heading: One system}
  - number: 18
    title: Operating points with tie 4-10
    layout: operating_points
    runs:
      - {study: two_area_tie_4_10_case_1, run: tied, heading: Case 1}
      - {study: two_area_tie_4_10_case_2, run: tied, heading: Case 2}
      - {study: two_area_tie_4_10_case_3, run: tied, heading: Case 3}
  - number: 19
    title: System cost, isolated and tied
    layout: comparison
    runs:
      - {study: two_area_tie_3_9_case_1, run: isolated, heading: Isolated, row: Case 1}
      - {study: two_area_tie_3_9_case_1, run: tied, heading: Tie 3-9, row: Case 1}
      - {study: two_area_tie_4_10_case_1, run: tied, heading: Tie 4-10, row: Case 1}
      - {study: two_area_tie_3_9_case_2, run: isolated, heading: Isolated, row: Case 2}
      - {study: two_area_tie_3_9_case_2, run: tied, heading: Tie 3-9, row: Case 2}
      - {study: two_area_tie_4_10_case_2, run: tied, heading: Tie 4-10, row: Case 2}
      - {study: two_area_tie_3_9_case_3, run: isolated, heading: Isolated, row: Case 3}
      - {study: two_area_tie_3_9_case_3, run: tied, heading: Tie 3-9, row: Case 3}
      - {study: two_area_tie_4_10_case_3, run: tied, heading: Tie 4-10, row: Case 3}
  - number: 20
    title: Cost and emission by area, isolated and tied
    layout: area_totals
    runs:
      - {study: two_area_tie_3_9_case_1, run: isolated, heading: Isolated, row: Case 1}
      - {study: two_area_tie_3_9_case_1, run: tied, heading: Tie 3-9, row: Case 1}
      - {study: two_area_tie_4_10_case_1, run: tied, heading: Tie 4-10, row: Case 1}
      - {study: two_area_tie_3_9_case_2, run: isolated, heading: Isolated, row: Case 2}
      - {study: two_area_tie_3_9_case_2, run: tied, heading: Tie 3-9, row: Case 2}
      - {study: two_area_tie_4_10_case_2, run: tied, heading: Tie 4-10, row: Case 2}
      - {study: two_area_tie_3_9_case_3, run: isolated, heading: Isolated, row: Case 3}
      - {study: two_area_tie_3_9_case_3, run: tied, heading: Tie 3-9, row: Case 3}
      - {study: two_area_tie_4_10_case_3, run: tied, heading: Tie 4-10, row: Case 3}
  - number: 22
    title: Cost and emission of three areas, isolated and tied
    layout: area_totals
    notes: ["This table differs from print, because the emission curves and the ties are stand-ins.", "It has one angle reference: with three, the ties would raise the cost."]
    runs:
      - {study: three_area_ties_limited, run: isolated, heading: Isolated}
      - {study: three_area_ties_unlimited, run: tied, heading: Ties unlimited}
      - {study: three_area_ties_limited, run: tied, heading: Ties limited}
  - number: 26
    title: Loads at the initial and the maximum loadability point
    layout: bus_loads
    runs:
      - {study: two_area_switching, run: initial load, heading: ILP}
      - {study: two_area_switching, run: loadability, heading: MLP}
  - number: 27
    title: Operating points before the ties
    layout: operating_points
    runs:
      - {study: two_area_switching, run: initial load, heading: ILP}
      - {study: two_area_switching, run: maximum load, heading: MLP}
  - number: 28
    title: Voltage change, rank and status of the buses
    layout: ranking
    runs:
      - {study: two_area_switching, run: maximum load, heading: MLP}
  - number: 28b
    title: Tie plans for two areas (section 6.3.1.2)
    layout: plans
    notes: ["The printed plan is feasible, but fewer circuits do at a lower cost. The references come from an independent enumeration of the plans."]
    runs:
      - {study: two_area_switching, run: plan, heading: As printed}
      - {study: two_area_plan, run: plan, heading: Planned}
      - {study: two_area_plan_one_reference, run: plan, heading: Planned with one reference}
  - number: 29
    title: Cost and emission before and after switching the printed ties
    layout: area_totals
    runs:
      - {study: two_area_switching, run: ILP before, heading: Before ties, row: ILP}
      - {study: two_area_switching, run: ILP after, heading: After ties, row: ILP}
      - {study: two_area_switching, run: MLP before, heading: Before ties, row: MLP}
      - {study: two_area_switching, run: MLP after, heading: After ties, row: MLP}
      - {study: two_area_switching, run: area 1 at MLP before, heading: Before ties, row: area 1 at MLP}
      - {study: two_area_switching, run: area 1 at MLP after, heading: After ties, row: area 1 at MLP}
  - number: 30
    title: Standard deviation of cost and emission
    layout: spreads
    notes: ["By equation 209. The thesis prints the sub-area values too small by the square root of 3."]
    runs:
      - {study: two_area_switching, run: ILP before, heading: Before ties, row: ILP}
      - {study: two_area_switching, run: ILP after, heading: After ties, row: ILP}
      - {study: two_area_switching, run: MLP before, heading: Before ties, row: MLP}
      - {study: two_area_switching, run: MLP after, heading: After ties, row: MLP}
      - {study: two_area_switching, run: area 1 at MLP before, heading: Before ties, row: area 1 at MLP}
      - {study: two_area_switching, run: area 1 at MLP after, heading: After ties, row: area 1 at MLP}
  - number: 31
    title: Operating points after switching the printed ties
    layout: operating_points
    runs:
      - {study: two_area_switching, run: ILP after, heading: ILP}
      - {study: two_area_switching, run: MLP after, heading: MLP}
      - {study: two_area_switching, run: area 1 at MLP after, heading: area 1 at MLP}
  - number: 33
    title: Loads of three areas at the initial and the maximum loadability point
    layout: area_loads
    notes: ["The maximum loads differ from print, because they depend on stand-in emission curves and machine data."]
    runs:
      - {study: three_area_plan, run: initial load, heading: ILP}
      - {study: three_area_plan, run: loadability, heading: MLP}
  - number: 34
    title: Cost and emission of three areas before and after the planned ties
    layout: area_totals
    notes: ["This table differs from print: the data are stand-ins, and so the maximum loads and the planned ties are our own."]
    runs:
      - {study: three_area_plan, run: ILP before, heading: Before ties, row: ILP}
      - {study: three_area_plan, run: ILP after, heading: After ties, row: ILP}
      - {study: three_area_plan, run: area 3 at MLP before, heading: Before ties, row: area 3 at MLP}
      - {study: three_area_plan, run: area 3 at MLP after, heading: After ties, row: area 3 at MLP}
      - {study: three_area_plan, run: MLP before, heading: Before ties, row: MLP}
      - {study: three_area_plan, run: MLP after, heading: After ties, row: MLP}
figures:
  - number: 14
    title: Trajectories of MOPCC and UNBP, 14 buses
    plot: compromise_trajectories
    after: 2
    options: {factors: {UNBP: 3.8}}
    notes: ["UNBP is solved at the fitted 3.8 times the k shown."]
    runs:
      - {study: ieee14_mopcc_trajectory, run: min cost, heading: MOPCC}
      - {study: ieee14_unbp_trajectory, run: min cost, heading: UNBP}
  - number: 15
    title: Voltages without the unit at bus 3, 14 buses
    plot: bus_voltages
    after: 4
    notes: ["The two profiles nearly coincide, whereas the thesis finds UNBP's clearly higher at bus 3."]
    runs:
      - {study: ieee14_unit_out_mopcc, run: mopcc k=0.724138, heading: MOPCC}
      - {study: ieee14_unit_out_unbp, run: unbp k=1.07179, heading: UNBP}
  - number: 16
    title: Voltages without line 2-3, 14 buses
    plot: bus_voltages
    after: 5
    notes: ["The two profiles nearly coincide, whereas the thesis finds UNBP's clearly higher at bus 3."]
    runs:
      - {study: ieee14_line_out_mopcc, run: mopcc k=0.351351, heading: MOPCC}
      - {study: ieee14_line_out_unbp, run: unbp k=0.891358, heading: UNBP}
  - number: 17
    title: Trajectories of MOPCC and UNBP, 30 buses
    plot: compromise_trajectories
    after: 7
    options: {factors: {UNBP: 5.52}}
    notes: ["UNBP is solved at the fitted 5.52 times the k shown. The thesis also draws another author's method, which is left out."]
    runs:
      - {study: ieee30_mopcc, run: min cost, heading: MOPCC}
      - {study: ieee30_unbp, run: min cost, heading: UNBP}
  - number: 18
    title: Trajectory of MOPCC, 118 buses without limits
    plot: compromise_trajectories
    after: 8
    options: {extremes: false}
    notes: ["The emission curves are stand-ins, so this does not compare with the printed figure."]
    runs:
      - {study: ieee118_mopcc, run: min cost, heading: MOPCC}
  - number: 19
    title: Trajectory of UNBP, 118 buses without limits
    plot: compromise_trajectories
    after: 8
    options: {extremes: false}
    notes: ["The emission curves are stand-ins, so this does not compare with the printed figure."]
    runs:
      - {study: ieee118_unbp, run: min cost, heading: UNBP}
  - number: 20
    title: Each unit's price of pollution in hour 3, 118 buses
    plot: control_costs
    after: 8
    options: {period: 3}
    notes: ["The emission curves are stand-ins, so this does not compare with the printed figure."]
    runs:
      - {study: ieee118_mopcc, run: mopcc k=1, heading: MOPCC}
      - {study: ieee118_unbp, run: unbp k=1, heading: UNBP}
  - number: 21
    title: Each unit's cost over the six hours, 118 buses
    plot: unit_fluctuations
    after: 10
    options: {quantity: cost}
    notes: ["The emission curves are stand-ins, so this does not compare with the printed figure."]
    runs:
      - {study: ieee118_limited_mopcc, run: mopcc k=1, heading: MOPCC at k = 1}
      - {study: ieee118_limited_unbp, run: unbp k=0.0526316, heading: UNBP at k = 0.053}
  - number: 22
    title: Each unit's emission over the six hours, 118 buses
    plot: unit_fluctuations
    after: 10
    options: {quantity: emission}
    notes: ["The emission curves are stand-ins, so this does not compare with the printed figure."]
    runs:
      - {study: ieee118_limited_mopcc, run: mopcc k=1, heading: MOPCC at k = 1}
      - {study: ieee118_limited_unbp, run: unbp k=0.0526316, heading: UNBP at k = 0.053}
  - number: 24
    title: Flows in the isolated areas, case 1
    plot: two_area_flows
    after: 14
    runs:
      - {study: two_area_tie_3_9_case_1, run: isolated, heading: Case 1}
  - number: 25
    title: Flows in the isolated areas, case 2
    plot: two_area_flows
    after: 14
    runs:
      - {study: two_area_tie_3_9_case_2, run: isolated, heading: Case 2}
  - number: 26
    title: Flows in the isolated areas, case 3
    plot: two_area_flows
    after: 14
    runs:
      - {study: two_area_tie_3_9_case_3, run: isolated, heading: Case 3}
  - number: 27
    title: Voltages of the isolated areas in the three cases
    plot: bus_voltages
    after: 14
    runs:
      - {study: two_area_tie_3_9_case_1, run: isolated, heading: Case 1}
      - {study: two_area_tie_3_9_case_2, run: isolated, heading: Case 2}
      - {study: two_area_tie_3_9_case_3, run: isolated, heading: Case 3}
  - number: 28
    title: Flows with tie 3-9, case 1
    plot: two_area_flows
    after: 15
    runs:
      - {study: two_area_tie_3_9_case_1, run: tied, heading: Case 1}
  - number: 29
    title: Flows with tie 3-9, case 2
    plot: two_area_flows
    after: 15
    runs:
      - {study: two_area_tie_3_9_case_2, run: tied, heading: Case 2}
  - number: 30
    title: Flows with tie 3-9, case 3
    plot: two_area_flows
    after: 15
    notes: ["The thesis's caption says case 2 a second time; its place in the series is that of case 3."]
    runs:
      - {study: two_area_tie_3_9_case_3, run: tied, heading: Case 3}
  - number: 31
    title: Outputs against the capability curves, case 3
    plot: outputs_and_capability
    after: 17
    runs:
      - {study: two_area_tie_3_9_case_3, run: isolated, heading: Isolated}
      - {study: two_area_tie_3_9_case_3, run: tied, heading: Tie 3-9}
  - number: 32
    title: Flows with tie 4-10, case 1
    plot: two_area_flows
    after: 18
    runs:
      - {study: two_area_tie_4_10_case_1, run: tied, heading: Case 1}
  - number: 33
    title: Flows with tie 4-10, case 2
    plot: two_area_flows
    after: 18
    runs:
      - {study: two_area_tie_4_10_case_2, run: tied, heading: Case 2}
  - number: 34
    title: Flows with tie 4-10, case 3
    plot: two_area_flows
    after: 18
    runs:
      - {study: two_area_tie_4_10_case_3, run: tied, heading: Case 3}
  - number: 35
    title: Voltages, isolated and tied, case 1
    plot: bus_voltages
    after: 20
    runs:
      - {study: two_area_tie_3_9_case_1, run: isolated, heading: Isolated}
      - {study: two_area_tie_3_9_case_1, run: tied, heading: Tie 3-9}
      - {study: two_area_tie_4_10_case_1, run: tied, heading: Tie 4-10}
  - number: 36
    title: Voltages, isolated and tied, case 2
    plot: bus_voltages
    after: 20
    runs:
      - {study: two_area_tie_3_9_case_2, run: isolated, heading: Isolated}
      - {study: two_area_tie_3_9_case_2, run: tied, heading: Tie 3-9}
      - {study: two_area_tie_4_10_case_2, run: tied, heading: Tie 4-10}
  - number: 37
    title: Voltages, isolated and tied, case 3
    plot: bus_voltages
    after: 20
    runs:
      - {study: two_area_tie_3_9_case_3, run: isolated, heading: Isolated}
      - {study: two_area_tie_3_9_case_3, run: tied, heading: Tie 3-9}
      - {study: two_area_tie_4_10_case_3, run: tied, heading: Tie 4-10}
  - number: 39
    title: Flows at the initial load, before the ties
    plot: two_area_flows
    after: 22
    runs:
      - {study: two_area_switching, run: initial load, heading: ILP}
  - number: 40
    title: Flows at the maximum load, before the ties
    plot: two_area_flows
    after: 26
    runs:
      - {study: two_area_switching, run: maximum load, heading: MLP}
  - number: 41
    title: Flows at the maximum load, with the five printed ties
    plot: two_area_flows
    after: 28b
    runs:
      - {study: two_area_switching, run: MLP after, heading: MLP}
  - number: 42
    title: Flows with area 1 at its maximum load, after switching the printed ties
    plot: two_area_flows
    after: 28b
    runs:
      - {study: two_area_switching, run: area 1 at MLP after, heading: area 1 at MLP}
  - number: 43
    title: Voltages of two areas before and after the printed ties
    plot: bus_voltages
    after: 31
    runs:
      - {study: two_area_switching, run: initial load, heading: ILP}
      - {study: two_area_switching, run: maximum load, heading: MLP before ties}
      - {study: two_area_switching, run: MLP after, heading: MLP after ties}
      - {study: two_area_tied_loadability, run: maximum load, heading: New MLP with ties}
  - number: 44
    title: Critical voltages of three areas before and after ties
    plot: critical_voltages
    after: 34
    options: {below: 0.98, critical_in: MLP before ties}
    notes: ["The data are stand-ins, so this does not compare with the printed figure."]
    runs:
      - {study: three_area_plan, run: initial load, heading: ILP}
      - {study: three_area_plan, run: maximum load, heading: MLP before ties}
      - {study: three_area_plan, run: MLP after, heading: MLP with our ties}
      - {study: three_area_tied_loadability, run: maximum load, heading: New MLP with printed ties}
