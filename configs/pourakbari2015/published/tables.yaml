title: Pourakbari-Kasmaei (2015), recomputed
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
    runs:
      - {study: ieee14_unit_out_mopcc, run: mopcc k=0.724138, heading: MOPCC}
      - {study: ieee14_unit_out_unbp, run: unbp k=1.07179, heading: UNBP}
  - number: 5
    title: MOPCC and UNBP without line 2-3, 14 buses
    layout: schedule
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
    title: Least cost and least emission without limits, 118 buses
    layout: stacked_schedules
    runs:
      - {study: ieee118_economic, run: economic, heading: Least cost}
      - {study: ieee118_emission, run: emission, heading: Least emission}
  - number: 9
    title: Least cost and least emission with every limit, 118 buses
    layout: stacked_schedules
    runs:
      - {study: ieee118_limited_mopcc, run: min cost, heading: Least cost}
      - {study: ieee118_limited_mopcc, run: min emission, heading: Least emission}
  - number: 10
    title: MOPCC and UNBP with every limit, 118 buses
    layout: stacked_schedules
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
    notes: ["With one angle reference: with three, the ties would raise the cost."]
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
    runs:
      - {study: three_area_plan, run: initial load, heading: ILP}
      - {study: three_area_plan, run: loadability, heading: MLP}
  - number: 34
    title: Cost and emission of three areas before and after the planned ties
    layout: area_totals
    runs:
      - {study: three_area_plan, run: ILP before, heading: Before ties, row: ILP}
      - {study: three_area_plan, run: ILP after, heading: After ties, row: ILP}
      - {study: three_area_plan, run: area 3 at MLP before, heading: Before ties, row: area 3 at MLP}
      - {study: three_area_plan, run: area 3 at MLP after, heading: After ties, row: area 3 at MLP}
      - {study: three_area_plan, run: MLP before, heading: Before ties, row: MLP}
      - {study: three_area_plan, run: MLP after, heading: After ties, row: MLP}
