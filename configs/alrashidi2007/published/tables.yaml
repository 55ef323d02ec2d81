title: AlRashidi (2007), recomputed
citation: "AlRashidi, M. (2007). Improved Optimal Economic and Environmental Operations of Power Systems Using Particle Swarm Optimization. PhD thesis, Dalhousie University."
notes:
  - "A row that ends in '|swarm' holds our swarm's best trial, and Tables 5.1, 6.1, 6.5 and 6.6 hold its statistics. The other rows hold the exact solver's result."
  - "The thesis prints no loss matrix, so most figures with losses rest on a fitted one. With the thesis's 30 iterations on the AC network, our swarm falls short of the printed statistics."
printed: printed.csv
tables:
  - number: "3.1"
    title: The swarm on Example 3.1, in 100 trials
    layout: example_trials
    notes:
      - "Printed: x1 = -4.7119, x2 = 4.7116, mean -16.4247, best -16.4248, worst -16.4216."
    runs: []
  - number: "3.2"
    title: A local solver and the swarm on Example 3.1
    layout: example_methods
    notes:
      - "Printed for SQP from the same starts, in order: -10.14159, -10.14159, 4.92958, -3.85841, -10.14159 and -16.42478. Ours is SciPy's and the thesis's is MATLAB's, so they need not fall into the same valley."
    runs: []
  - number: "5.1"
    title: Tuning the swarm, one setting at a time
    layout: statistics
    notes:
      - "We fly 5 trials for each setting, where the thesis has 50. The acceleration is tried on 10 particles and the velocity on 20; otherwise the acceleration is 1.25 and the velocity 1."
      - "Our swarm ends at or near the optimum with every setting, so it does not show the thesis's preference among them. Means are held within two standard errors, from the printed standard deviation; those that are unscored are lower than print. Best trials are held within 0.01."
    runs:
      - {study: tuning_dispatch, run: "solver.acceleration=0.1", heading: "0.1", row: "acceleration"}
      - {study: tuning_dispatch, run: "solver.acceleration=0.25", heading: "0.25", row: "acceleration"}
      - {study: tuning_dispatch, run: "solver.acceleration=0.5", heading: "0.5", row: "acceleration"}
      - {study: tuning_dispatch, run: "solver.acceleration=0.75", heading: "0.75", row: "acceleration"}
      - {study: tuning_dispatch, run: "solver.acceleration=1.0", heading: "1", row: "acceleration"}
      - {study: tuning_dispatch, run: "solver.acceleration=1.25", heading: "1.25", row: "acceleration"}
      - {study: tuning_dispatch, run: "solver.acceleration=1.5", heading: "1.5", row: "acceleration"}
      - {study: tuning_dispatch, run: "solver.acceleration=1.75", heading: "1.75", row: "acceleration"}
      - {study: tuning_dispatch, run: "solver.acceleration=2.0", heading: "2", row: "acceleration"}
      - {study: tuning_dispatch, run: "solver.acceleration=2.5", heading: "2.5", row: "acceleration"}
      - {study: tuning_dispatch, run: "solver.particles=5", heading: "5", row: "particles"}
      - {study: tuning_dispatch, run: "solver.acceleration=1.25", heading: "10", row: "particles"}
      - {study: tuning_dispatch, run: "solver.particles=20", heading: "20", row: "particles"}
      - {study: tuning_dispatch, run: "solver.particles=30", heading: "30", row: "particles"}
      - {study: tuning_dispatch, run: "solver.particles=20 solver.max_velocity_pu=0.01", heading: "0.01", row: "velocity"}
      - {study: tuning_dispatch, run: "solver.particles=20 solver.max_velocity_pu=0.1", heading: "0.1", row: "velocity"}
      - {study: tuning_dispatch, run: "solver.particles=20 solver.max_velocity_pu=0.25", heading: "0.25", row: "velocity"}
      - {study: tuning_dispatch, run: "solver.particles=20 solver.max_velocity_pu=0.5", heading: "0.5", row: "velocity"}
      - {study: tuning_dispatch, run: "solver.particles=20", heading: "1", row: "velocity"}
      - {study: tuning_dispatch, run: "solver.particles=20 solver.max_velocity_pu=2.0", heading: "2", row: "velocity"}
      - {study: tuning_dispatch, run: "solver.particles=20 solver.max_velocity_pu=3.0", heading: "3", row: "velocity"}
  - number: "5.2"
    title: Best solutions with no losses
    layout: outputs_and_objectives
    notes:
      - "The printed points stop just short of the optimum, which moves the total that is not minimised."
    runs:
      - {study: lossless_cost, run: "economic", heading: "swarm", row: "least cost"}
      - {study: lossless_cost, run: "economic, exact", heading: "exact", row: "least cost"}
      - {study: lossless_emission, run: "emission", heading: "swarm", row: "least emission"}
      - {study: lossless_emission, run: "emission, exact", heading: "exact", row: "least emission"}
  - number: "5.3"
    title: Best solutions with losses
    layout: outputs_and_objectives
    runs:
      - {study: fitted_cost, run: "economic", heading: "swarm", row: "least cost"}
      - {study: fitted_cost, run: "economic, exact", heading: "exact", row: "least cost"}
      - {study: fitted_emission, run: "emission", heading: "swarm", row: "least emission"}
      - {study: fitted_emission, run: "emission, exact", heading: "exact", row: "least emission"}
  - number: "5.4"
    title: The swarm against the exact solver
    layout: objectives
    runs:
      - {study: lossless_cost, run: "economic", heading: "swarm", row: "no losses, least cost"}
      - {study: lossless_cost, run: "economic, exact", heading: "exact", row: "no losses, least cost"}
      - {study: lossless_emission, run: "emission", heading: "swarm", row: "no losses, least emission"}
      - {study: lossless_emission, run: "emission, exact", heading: "exact", row: "no losses, least emission"}
      - {study: fitted_cost, run: "economic", heading: "swarm", row: "fitted losses, least cost"}
      - {study: fitted_cost, run: "economic, exact", heading: "exact", row: "fitted losses, least cost"}
      - {study: fitted_emission, run: "emission", heading: "swarm", row: "fitted losses, least emission"}
      - {study: fitted_emission, run: "emission, exact", heading: "exact", row: "fitted losses, least emission"}
      - {study: literature_cost, run: "economic", heading: "exact", row: "customary losses, least cost"}
      - {study: literature_emission, run: "emission", heading: "exact", row: "customary losses, least emission"}
  - number: "5.5"
    title: The ends of the front with no losses, parts (a) and (b)
    layout: outputs_and_objectives
    notes:
      - "Only the thesis's own column is compared. Its point of least emission stops short of the optimum, by up to 0.01 pu."
      - "The swarm flies one trial of 200 iterations with our default settings, where the thesis has 800 iterations."
    runs:
      - {study: lossless_front, run: "min cost", heading: "swarm", row: "least cost"}
      - {study: lossless_front, run: "min cost, exact", heading: "exact", row: "least cost"}
      - {study: lossless_front, run: "min emission", heading: "swarm", row: "least emission"}
      - {study: lossless_front, run: "min emission, exact", heading: "exact", row: "least emission"}
  - number: "5.6"
    title: The ends of the front with losses
    layout: outputs_and_objectives
    notes:
      - "Only the thesis's own columns are compared. They come from other trials than Table 5.3, and differ from it by up to 0.01 pu."
      - "The swarm flies one trial of 200 iterations with our default settings, where the thesis has 800 iterations."
    runs:
      - {study: fitted_front, run: "min cost", heading: "swarm", row: "least cost"}
      - {study: fitted_front, run: "min cost, exact", heading: "exact", row: "least cost"}
      - {study: fitted_front, run: "min emission", heading: "swarm", row: "least emission"}
      - {study: fitted_front, run: "min emission, exact", heading: "exact", row: "least emission"}
  - number: "5.7"
    title: Five units at each weight of cost
    layout: outputs_and_objectives
    notes:
      - "Our swarm falls short of print, by up to 0.2 in either total, so its rows are unscored."
      - "The swarm flies one trial of 200 iterations with our default settings, where the thesis has 800 iterations."
    runs:
      - {study: five_unit, run: "price-penalty cost=1 emission=0", heading: "swarm", row: "1"}
      - {study: five_unit, run: "price-penalty cost=1 emission=0, exact", heading: "exact", row: "1"}
      - {study: five_unit, run: "price-penalty cost=0.9 emission=0.1", heading: "swarm", row: "0.9"}
      - {study: five_unit, run: "price-penalty cost=0.9 emission=0.1, exact", heading: "exact", row: "0.9"}
      - {study: five_unit, run: "price-penalty cost=0.8 emission=0.2", heading: "swarm", row: "0.8"}
      - {study: five_unit, run: "price-penalty cost=0.8 emission=0.2, exact", heading: "exact", row: "0.8"}
      - {study: five_unit, run: "price-penalty cost=0.7 emission=0.3", heading: "swarm", row: "0.7"}
      - {study: five_unit, run: "price-penalty cost=0.7 emission=0.3, exact", heading: "exact", row: "0.7"}
      - {study: five_unit, run: "price-penalty cost=0.6 emission=0.4", heading: "swarm", row: "0.6"}
      - {study: five_unit, run: "price-penalty cost=0.6 emission=0.4, exact", heading: "exact", row: "0.6"}
      - {study: five_unit, run: "price-penalty cost=0.5 emission=0.5", heading: "swarm", row: "0.5"}
      - {study: five_unit, run: "price-penalty cost=0.5 emission=0.5, exact", heading: "exact", row: "0.5"}
      - {study: five_unit, run: "price-penalty cost=0.4 emission=0.6", heading: "swarm", row: "0.4"}
      - {study: five_unit, run: "price-penalty cost=0.4 emission=0.6, exact", heading: "exact", row: "0.4"}
      - {study: five_unit, run: "price-penalty cost=0.3 emission=0.7", heading: "swarm", row: "0.3"}
      - {study: five_unit, run: "price-penalty cost=0.3 emission=0.7, exact", heading: "exact", row: "0.3"}
      - {study: five_unit, run: "price-penalty cost=0.2 emission=0.8", heading: "swarm", row: "0.2"}
      - {study: five_unit, run: "price-penalty cost=0.2 emission=0.8, exact", heading: "exact", row: "0.2"}
      - {study: five_unit, run: "price-penalty cost=0.1 emission=0.9", heading: "swarm", row: "0.1"}
      - {study: five_unit, run: "price-penalty cost=0.1 emission=0.9, exact", heading: "exact", row: "0.1"}
      - {study: five_unit, run: "price-penalty cost=0 emission=1", heading: "swarm", row: "0"}
      - {study: five_unit, run: "price-penalty cost=0 emission=1, exact", heading: "exact", row: "0"}
  - number: "5.8"
    title: Five units, with and without the printed limit of unit 5
    layout: objectives
    notes:
      - "LINGO's figures are close to the optimum with unit 5 held to 10 MW, while the thesis's swarm runs that unit at 66 MW. So the printed comparison is of two different problems. Our swarm falls short as in Table 5.7."
    runs:
      - {study: five_unit, run: "price-penalty cost=1 emission=0", heading: "swarm", row: "1"}
      - {study: five_unit, run: "price-penalty cost=1 emission=0, exact", heading: "exact", row: "1"}
      - {study: five_unit_capped, run: "price-penalty cost=1 emission=0", heading: "exact, unit 5 at most 10 MW", row: "1"}
      - {study: five_unit, run: "price-penalty cost=0.9 emission=0.1", heading: "swarm", row: "0.9"}
      - {study: five_unit, run: "price-penalty cost=0.9 emission=0.1, exact", heading: "exact", row: "0.9"}
      - {study: five_unit_capped, run: "price-penalty cost=0.9 emission=0.1", heading: "exact, unit 5 at most 10 MW", row: "0.9"}
      - {study: five_unit, run: "price-penalty cost=0.8 emission=0.2", heading: "swarm", row: "0.8"}
      - {study: five_unit, run: "price-penalty cost=0.8 emission=0.2, exact", heading: "exact", row: "0.8"}
      - {study: five_unit_capped, run: "price-penalty cost=0.8 emission=0.2", heading: "exact, unit 5 at most 10 MW", row: "0.8"}
  - number: "5.9"
    title: Six units at 340.08 MW, at each weight of cost
    layout: outputs_and_objectives
    notes:
      - "The weights 0 and 1 do not depend on the fitted h. The other rows do."
      - "The swarm flies one trial of 200 iterations with our default settings, where the thesis has 800 iterations."
    runs:
      - {study: higher_load, run: "price-penalty cost=1 emission=0", heading: "swarm", row: "1"}
      - {study: higher_load, run: "price-penalty cost=1 emission=0, exact", heading: "exact", row: "1"}
      - {study: higher_load, run: "price-penalty cost=0.9 emission=0.1", heading: "swarm", row: "0.9"}
      - {study: higher_load, run: "price-penalty cost=0.9 emission=0.1, exact", heading: "exact", row: "0.9"}
      - {study: higher_load, run: "price-penalty cost=0.8 emission=0.2", heading: "swarm", row: "0.8"}
      - {study: higher_load, run: "price-penalty cost=0.8 emission=0.2, exact", heading: "exact", row: "0.8"}
      - {study: higher_load, run: "price-penalty cost=0.7 emission=0.3", heading: "swarm", row: "0.7"}
      - {study: higher_load, run: "price-penalty cost=0.7 emission=0.3, exact", heading: "exact", row: "0.7"}
      - {study: higher_load, run: "price-penalty cost=0.6 emission=0.4", heading: "swarm", row: "0.6"}
      - {study: higher_load, run: "price-penalty cost=0.6 emission=0.4, exact", heading: "exact", row: "0.6"}
      - {study: higher_load, run: "price-penalty cost=0.5 emission=0.5", heading: "swarm", row: "0.5"}
      - {study: higher_load, run: "price-penalty cost=0.5 emission=0.5, exact", heading: "exact", row: "0.5"}
      - {study: higher_load, run: "price-penalty cost=0.4 emission=0.6", heading: "swarm", row: "0.4"}
      - {study: higher_load, run: "price-penalty cost=0.4 emission=0.6, exact", heading: "exact", row: "0.4"}
      - {study: higher_load, run: "price-penalty cost=0.3 emission=0.7", heading: "swarm", row: "0.3"}
      - {study: higher_load, run: "price-penalty cost=0.3 emission=0.7, exact", heading: "exact", row: "0.3"}
      - {study: higher_load, run: "price-penalty cost=0.2 emission=0.8", heading: "swarm", row: "0.2"}
      - {study: higher_load, run: "price-penalty cost=0.2 emission=0.8, exact", heading: "exact", row: "0.2"}
      - {study: higher_load, run: "price-penalty cost=0.1 emission=0.9", heading: "swarm", row: "0.1"}
      - {study: higher_load, run: "price-penalty cost=0.1 emission=0.9, exact", heading: "exact", row: "0.1"}
      - {study: higher_load, run: "price-penalty cost=0 emission=1", heading: "swarm", row: "0"}
      - {study: higher_load, run: "price-penalty cost=0 emission=1, exact", heading: "exact", row: "0"}
  - number: "5.10"
    title: Each objective alone
    layout: outputs_and_objectives
    notes:
      - "One coefficient of the loss matrix, and the way in which losses are evaluated, were fitted to this table."
      - "The swarm flies one trial of 200 iterations with our default settings, where the thesis has 800 iterations."
    runs:
      - {study: four_objectives, run: "min cost", heading: "swarm", row: "least cost"}
      - {study: four_objectives, run: "min cost, exact", heading: "exact", row: "least cost"}
      - {study: four_objectives, run: "min nox", heading: "swarm", row: "least nox"}
      - {study: four_objectives, run: "min nox, exact", heading: "exact", row: "least nox"}
      - {study: four_objectives, run: "min so2", heading: "swarm", row: "least so2"}
      - {study: four_objectives, run: "min so2, exact", heading: "exact", row: "least so2"}
      - {study: four_objectives, run: "min co2", heading: "swarm", row: "least co2"}
      - {study: four_objectives, run: "min co2, exact", heading: "exact", row: "least co2"}
  - number: "5.11"
    title: Each objective alone, under the two loss formulas
    layout: objectives
    notes:
      - "The gains over NR come from another loss formula, and not from the swarm."
    runs:
      - {study: four_objectives, run: "min cost", heading: "swarm", row: "least cost"}
      - {study: four_objectives, run: "min cost, exact", heading: "exact", row: "least cost"}
      - {study: four_objectives_literature, run: "min cost", heading: "exact, NR's losses", row: "least cost"}
      - {study: four_objectives, run: "min nox", heading: "swarm", row: "least nox"}
      - {study: four_objectives, run: "min nox, exact", heading: "exact", row: "least nox"}
      - {study: four_objectives_literature, run: "min nox", heading: "exact, NR's losses", row: "least nox"}
      - {study: four_objectives, run: "min so2", heading: "swarm", row: "least so2"}
      - {study: four_objectives, run: "min so2, exact", heading: "exact", row: "least so2"}
      - {study: four_objectives_literature, run: "min so2", heading: "exact, NR's losses", row: "least so2"}
      - {study: four_objectives, run: "min co2", heading: "swarm", row: "least co2"}
      - {study: four_objectives, run: "min co2, exact", heading: "exact", row: "least co2"}
      - {study: four_objectives_literature, run: "min co2", heading: "exact, NR's losses", row: "least co2"}
  - number: "5.12"
    title: Each pair of objectives, by the weight of the first
    layout: objectives
    notes:
      - "The weights 0 and 1 repeat Table 5.10, to which the loss formula was fitted. The other rows took no part in that fit."
      - "The swarm flies one trial of 200 iterations with our default settings, where the thesis has 800 iterations."
    runs:
      - {study: pair_cost_nox, run: "weighted cost=0 nox=1", heading: "swarm", row: "cost and nox, 0"}
      - {study: pair_cost_nox, run: "weighted cost=0 nox=1, exact", heading: "exact", row: "cost and nox, 0"}
      - {study: pair_cost_nox, run: "weighted cost=0.1 nox=0.9", heading: "swarm", row: "cost and nox, 0.1"}
      - {study: pair_cost_nox, run: "weighted cost=0.1 nox=0.9, exact", heading: "exact", row: "cost and nox, 0.1"}
      - {study: pair_cost_nox, run: "weighted cost=0.2 nox=0.8", heading: "swarm", row: "cost and nox, 0.2"}
      - {study: pair_cost_nox, run: "weighted cost=0.2 nox=0.8, exact", heading: "exact", row: "cost and nox, 0.2"}
      - {study: pair_cost_nox, run: "weighted cost=0.3 nox=0.7", heading: "swarm", row: "cost and nox, 0.3"}
      - {study: pair_cost_nox, run: "weighted cost=0.3 nox=0.7, exact", heading: "exact", row: "cost and nox, 0.3"}
      - {study: pair_cost_nox, run: "weighted cost=0.4 nox=0.6", heading: "swarm", row: "cost and nox, 0.4"}
      - {study: pair_cost_nox, run: "weighted cost=0.4 nox=0.6, exact", heading: "exact", row: "cost and nox, 0.4"}
      - {study: pair_cost_nox, run: "weighted cost=0.5 nox=0.5", heading: "swarm", row: "cost and nox, 0.5"}
      - {study: pair_cost_nox, run: "weighted cost=0.5 nox=0.5, exact", heading: "exact", row: "cost and nox, 0.5"}
      - {study: pair_cost_nox, run: "weighted cost=0.6 nox=0.4", heading: "swarm", row: "cost and nox, 0.6"}
      - {study: pair_cost_nox, run: "weighted cost=0.6 nox=0.4, exact", heading: "exact", row: "cost and nox, 0.6"}
      - {study: pair_cost_nox, run: "weighted cost=0.7 nox=0.3", heading: "swarm", row: "cost and nox, 0.7"}
      - {study: pair_cost_nox, run: "weighted cost=0.7 nox=0.3, exact", heading: "exact", row: "cost and nox, 0.7"}
      - {study: pair_cost_nox, run: "weighted cost=0.8 nox=0.2", heading: "swarm", row: "cost and nox, 0.8"}
      - {study: pair_cost_nox, run: "weighted cost=0.8 nox=0.2, exact", heading: "exact", row: "cost and nox, 0.8"}
      - {study: pair_cost_nox, run: "weighted cost=0.9 nox=0.1", heading: "swarm", row: "cost and nox, 0.9"}
      - {study: pair_cost_nox, run: "weighted cost=0.9 nox=0.1, exact", heading: "exact", row: "cost and nox, 0.9"}
      - {study: pair_cost_nox, run: "weighted cost=1 nox=0", heading: "swarm", row: "cost and nox, 1"}
      - {study: pair_cost_nox, run: "weighted cost=1 nox=0, exact", heading: "exact", row: "cost and nox, 1"}
      - {study: pair_cost_so2, run: "weighted cost=0 so2=1", heading: "swarm", row: "cost and so2, 0"}
      - {study: pair_cost_so2, run: "weighted cost=0 so2=1, exact", heading: "exact", row: "cost and so2, 0"}
      - {study: pair_cost_so2, run: "weighted cost=0.1 so2=0.9", heading: "swarm", row: "cost and so2, 0.1"}
      - {study: pair_cost_so2, run: "weighted cost=0.1 so2=0.9, exact", heading: "exact", row: "cost and so2, 0.1"}
      - {study: pair_cost_so2, run: "weighted cost=0.2 so2=0.8", heading: "swarm", row: "cost and so2, 0.2"}
      - {study: pair_cost_so2, run: "weighted cost=0.2 so2=0.8, exact", heading: "exact", row: "cost and so2, 0.2"}
      - {study: pair_cost_so2, run: "weighted cost=0.3 so2=0.7", heading: "swarm", row: "cost and so2, 0.3"}
      - {study: pair_cost_so2, run: "weighted cost=0.3 so2=0.7, exact", heading: "exact", row: "cost and so2, 0.3"}
      - {study: pair_cost_so2, run: "weighted cost=0.4 so2=0.6", heading: "swarm", row: "cost and so2, 0.4"}
      - {study: pair_cost_so2, run: "weighted cost=0.4 so2=0.6, exact", heading: "exact", row: "cost and so2, 0.4"}
      - {study: pair_cost_so2, run: "weighted cost=0.5 so2=0.5", heading: "swarm", row: "cost and so2, 0.5"}
      - {study: pair_cost_so2, run: "weighted cost=0.5 so2=0.5, exact", heading: "exact", row: "cost and so2, 0.5"}
      - {study: pair_cost_so2, run: "weighted cost=0.6 so2=0.4", heading: "swarm", row: "cost and so2, 0.6"}
      - {study: pair_cost_so2, run: "weighted cost=0.6 so2=0.4, exact", heading: "exact", row: "cost and so2, 0.6"}
      - {study: pair_cost_so2, run: "weighted cost=0.7 so2=0.3", heading: "swarm", row: "cost and so2, 0.7"}
      - {study: pair_cost_so2, run: "weighted cost=0.7 so2=0.3, exact", heading: "exact", row: "cost and so2, 0.7"}
      - {study: pair_cost_so2, run: "weighted cost=0.8 so2=0.2", heading: "swarm", row: "cost and so2, 0.8"}
      - {study: pair_cost_so2, run: "weighted cost=0.8 so2=0.2, exact", heading: "exact", row: "cost and so2, 0.8"}
      - {study: pair_cost_so2, run: "weighted cost=0.9 so2=0.1", heading: "swarm", row: "cost and so2, 0.9"}
      - {study: pair_cost_so2, run: "weighted cost=0.9 so2=0.1, exact", heading: "exact", row: "cost and so2, 0.9"}
      - {study: pair_cost_so2, run: "weighted cost=1 so2=0", heading: "swarm", row: "cost and so2, 1"}
      - {study: pair_cost_so2, run: "weighted cost=1 so2=0, exact", heading: "exact", row: "cost and so2, 1"}
      - {study: pair_cost_co2, run: "weighted cost=0 co2=1", heading: "swarm", row: "cost and co2, 0"}
      - {study: pair_cost_co2, run: "weighted cost=0 co2=1, exact", heading: "exact", row: "cost and co2, 0"}
      - {study: pair_cost_co2, run: "weighted cost=0.1 co2=0.9", heading: "swarm", row: "cost and co2, 0.1"}
      - {study: pair_cost_co2, run: "weighted cost=0.1 co2=0.9, exact", heading: "exact", row: "cost and co2, 0.1"}
      - {study: pair_cost_co2, run: "weighted cost=0.2 co2=0.8", heading: "swarm", row: "cost and co2, 0.2"}
      - {study: pair_cost_co2, run: "weighted cost=0.2 co2=0.8, exact", heading: "exact", row: "cost and co2, 0.2"}
      - {study: pair_cost_co2, run: "weighted cost=0.3 co2=0.7", heading: "swarm", row: "cost and co2, 0.3"}
      - {study: pair_cost_co2, run: "weighted cost=0.3 co2=0.7, exact", heading: "exact", row: "cost and co2, 0.3"}
      - {study: pair_cost_co2, run: "weighted cost=0.4 co2=0.6", heading: "swarm", row: "cost and co2, 0.4"}
      - {study: pair_cost_co2, run: "weighted cost=0.4 co2=0.6, exact", heading: "exact", row: "cost and co2, 0.4"}
      - {study: pair_cost_co2, run: "weighted cost=0.5 co2=0.5", heading: "swarm", row: "cost and co2, 0.5"}
      - {study: pair_cost_co2, run: "weighted cost=0.5 co2=0.5, exact", heading: "exact", row: "cost and co2, 0.5"}
      - {study: pair_cost_co2, run: "weighted cost=0.6 co2=0.4", heading: "swarm", row: "cost and co2, 0.6"}
      - {study: pair_cost_co2, run: "weighted cost=0.6 co2=0.4, exact", heading: "exact", row: "cost and co2, 0.6"}
      - {study: pair_cost_co2, run: "weighted cost=0.7 co2=0.3", heading: "swarm", row: "cost and co2, 0.7"}
      - {study: pair_cost_co2, run: "weighted cost=0.7 co2=0.3, exact", heading: "exact", row: "cost and co2, 0.7"}
      - {study: pair_cost_co2, run: "weighted cost=0.8 co2=0.2", heading: "swarm", row: "cost and co2, 0.8"}
      - {study: pair_cost_co2, run: "weighted cost=0.8 co2=0.2, exact", heading: "exact", row: "cost and co2, 0.8"}
      - {study: pair_cost_co2, run: "weighted cost=0.9 co2=0.1", heading: "swarm", row: "cost and co2, 0.9"}
      - {study: pair_cost_co2, run: "weighted cost=0.9 co2=0.1, exact", heading: "exact", row: "cost and co2, 0.9"}
      - {study: pair_cost_co2, run: "weighted cost=1 co2=0", heading: "swarm", row: "cost and co2, 1"}
      - {study: pair_cost_co2, run: "weighted cost=1 co2=0, exact", heading: "exact", row: "cost and co2, 1"}
      - {study: pair_nox_so2, run: "weighted nox=0 so2=1", heading: "swarm", row: "nox and so2, 0"}
      - {study: pair_nox_so2, run: "weighted nox=0 so2=1, exact", heading: "exact", row: "nox and so2, 0"}
      - {study: pair_nox_so2, run: "weighted nox=0.1 so2=0.9", heading: "swarm", row: "nox and so2, 0.1"}
      - {study: pair_nox_so2, run: "weighted nox=0.1 so2=0.9, exact", heading: "exact", row: "nox and so2, 0.1"}
      - {study: pair_nox_so2, run: "weighted nox=0.2 so2=0.8", heading: "swarm", row: "nox and so2, 0.2"}
      - {study: pair_nox_so2, run: "weighted nox=0.2 so2=0.8, exact", heading: "exact", row: "nox and so2, 0.2"}
      - {study: pair_nox_so2, run: "weighted nox=0.3 so2=0.7", heading: "swarm", row: "nox and so2, 0.3"}
      - {study: pair_nox_so2, run: "weighted nox=0.3 so2=0.7, exact", heading: "exact", row: "nox and so2, 0.3"}
      - {study: pair_nox_so2, run: "weighted nox=0.4 so2=0.6", heading: "swarm", row: "nox and so2, 0.4"}
      - {study: pair_nox_so2, run: "weighted nox=0.4 so2=0.6, exact", heading: "exact", row: "nox and so2, 0.4"}
      - {study: pair_nox_so2, run: "weighted nox=0.5 so2=0.5", heading: "swarm", row: "nox and so2, 0.5"}
      - {study: pair_nox_so2, run: "weighted nox=0.5 so2=0.5, exact", heading: "exact", row: "nox and so2, 0.5"}
      - {study: pair_nox_so2, run: "weighted nox=0.6 so2=0.4", heading: "swarm", row: "nox and so2, 0.6"}
      - {study: pair_nox_so2, run: "weighted nox=0.6 so2=0.4, exact", heading: "exact", row: "nox and so2, 0.6"}
      - {study: pair_nox_so2, run: "weighted nox=0.7 so2=0.3", heading: "swarm", row: "nox and so2, 0.7"}
      - {study: pair_nox_so2, run: "weighted nox=0.7 so2=0.3, exact", heading: "exact", row: "nox and so2, 0.7"}
      - {study: pair_nox_so2, run: "weighted nox=0.8 so2=0.2", heading: "swarm", row: "nox and so2, 0.8"}
      - {study: pair_nox_so2, run: "weighted nox=0.8 so2=0.2, exact", heading: "exact", row: "nox and so2, 0.8"}
      - {study: pair_nox_so2, run: "weighted nox=0.9 so2=0.1", heading: "swarm", row: "nox and so2, 0.9"}
      - {study: pair_nox_so2, run: "weighted nox=0.9 so2=0.1, exact", heading: "exact", row: "nox and so2, 0.9"}
      - {study: pair_nox_so2, run: "weighted nox=1 so2=0", heading: "swarm", row: "nox and so2, 1"}
      - {study: pair_nox_so2, run: "weighted nox=1 so2=0, exact", heading: "exact", row: "nox and so2, 1"}
      - {study: pair_nox_co2, run: "weighted nox=0 co2=1", heading: "swarm", row: "nox and co2, 0"}
      - {study: pair_nox_co2, run: "weighted nox=0 co2=1, exact", heading: "exact", row: "nox and co2, 0"}
      - {study: pair_nox_co2, run: "weighted nox=0.1 co2=0.9", heading: "swarm", row: "nox and co2, 0.1"}
      - {study: pair_nox_co2, run: "weighted nox=0.1 co2=0.9, exact", heading: "exact", row: "nox and co2, 0.1"}
      - {study: pair_nox_co2, run: "weighted nox=0.2 co2=0.8", heading: "swarm", row: "nox and co2, 0.2"}
      - {study: pair_nox_co2, run: "weighted nox=0.2 co2=0.8, exact", heading: "exact", row: "nox and co2, 0.2"}
      - {study: pair_nox_co2, run: "weighted nox=0.3 co2=0.7", heading: "swarm", row: "nox and co2, 0.3"}
      - {study: pair_nox_co2, run: "weighted nox=0.3 co2=0.7, exact", heading: "exact", row: "nox and co2, 0.3"}
      - {study: pair_nox_co2, run: "weighted nox=0.4 co2=0.6", heading: "swarm", row: "nox and co2, 0.4"}
      - {study: pair_nox_co2, run: "weighted nox=0.4 co2=0.6, exact", heading: "exact", row: "nox and co2, 0.4"}
      - {study: pair_nox_co2, run: "weighted nox=0.5 co2=0.5", heading: "swarm", row: "nox and co2, 0.5"}
      - {study: pair_nox_co2, run: "weighted nox=0.5 co2=0.5, exact", heading: "exact", row: "nox and co2, 0.5"}
      - {study: pair_nox_co2, run: "weighted nox=0.6 co2=0.4", heading: "swarm", row: "nox and co2, 0.6"}
      - {study: pair_nox_co2, run: "weighted nox=0.6 co2=0.4, exact", heading: "exact", row: "nox and co2, 0.6"}
      - {study: pair_nox_co2, run: "weighted nox=0.7 co2=0.3", heading: "swarm", row: "nox and co2, 0.7"}
      - {study: pair_nox_co2, run: "weighted nox=0.7 co2=0.3, exact", heading: "exact", row: "nox and co2, 0.7"}
      - {study: pair_nox_co2, run: "weighted nox=0.8 co2=0.2", heading: "swarm", row: "nox and co2, 0.8"}
      - {study: pair_nox_co2, run: "weighted nox=0.8 co2=0.2, exact", heading: "exact", row: "nox and co2, 0.8"}
      - {study: pair_nox_co2, run: "weighted nox=0.9 co2=0.1", heading: "swarm", row: "nox and co2, 0.9"}
      - {study: pair_nox_co2, run: "weighted nox=0.9 co2=0.1, exact", heading: "exact", row: "nox and co2, 0.9"}
      - {study: pair_nox_co2, run: "weighted nox=1 co2=0", heading: "swarm", row: "nox and co2, 1"}
      - {study: pair_nox_co2, run: "weighted nox=1 co2=0, exact", heading: "exact", row: "nox and co2, 1"}
      - {study: pair_so2_co2, run: "weighted so2=0 co2=1", heading: "swarm", row: "so2 and co2, 0"}
      - {study: pair_so2_co2, run: "weighted so2=0 co2=1, exact", heading: "exact", row: "so2 and co2, 0"}
      - {study: pair_so2_co2, run: "weighted so2=0.1 co2=0.9", heading: "swarm", row: "so2 and co2, 0.1"}
      - {study: pair_so2_co2, run: "weighted so2=0.1 co2=0.9, exact", heading: "exact", row: "so2 and co2, 0.1"}
      - {study: pair_so2_co2, run: "weighted so2=0.2 co2=0.8", heading: "swarm", row: "so2 and co2, 0.2"}
      - {study: pair_so2_co2, run: "weighted so2=0.2 co2=0.8, exact", heading: "exact", row: "so2 and co2, 0.2"}
      - {study: pair_so2_co2, run: "weighted so2=0.3 co2=0.7", heading: "swarm", row: "so2 and co2, 0.3"}
      - {study: pair_so2_co2, run: "weighted so2=0.3 co2=0.7, exact", heading: "exact", row: "so2 and co2, 0.3"}
      - {study: pair_so2_co2, run: "weighted so2=0.4 co2=0.6", heading: "swarm", row: "so2 and co2, 0.4"}
      - {study: pair_so2_co2, run: "weighted so2=0.4 co2=0.6, exact", heading: "exact", row: "so2 and co2, 0.4"}
      - {study: pair_so2_co2, run: "weighted so2=0.5 co2=0.5", heading: "swarm", row: "so2 and co2, 0.5"}
      - {study: pair_so2_co2, run: "weighted so2=0.5 co2=0.5, exact", heading: "exact", row: "so2 and co2, 0.5"}
      - {study: pair_so2_co2, run: "weighted so2=0.6 co2=0.4", heading: "swarm", row: "so2 and co2, 0.6"}
      - {study: pair_so2_co2, run: "weighted so2=0.6 co2=0.4, exact", heading: "exact", row: "so2 and co2, 0.6"}
      - {study: pair_so2_co2, run: "weighted so2=0.7 co2=0.3", heading: "swarm", row: "so2 and co2, 0.7"}
      - {study: pair_so2_co2, run: "weighted so2=0.7 co2=0.3, exact", heading: "exact", row: "so2 and co2, 0.7"}
      - {study: pair_so2_co2, run: "weighted so2=0.8 co2=0.2", heading: "swarm", row: "so2 and co2, 0.8"}
      - {study: pair_so2_co2, run: "weighted so2=0.8 co2=0.2, exact", heading: "exact", row: "so2 and co2, 0.8"}
      - {study: pair_so2_co2, run: "weighted so2=0.9 co2=0.1", heading: "swarm", row: "so2 and co2, 0.9"}
      - {study: pair_so2_co2, run: "weighted so2=0.9 co2=0.1, exact", heading: "exact", row: "so2 and co2, 0.9"}
      - {study: pair_so2_co2, run: "weighted so2=1 co2=0", heading: "swarm", row: "so2 and co2, 1"}
      - {study: pair_so2_co2, run: "weighted so2=1 co2=0, exact", heading: "exact", row: "so2 and co2, 1"}
  - number: "5.13"
    title: All four objectives at once
    layout: outputs_and_objectives
    notes:
      - "The loss formula was fitted to Table 5.10, and not to these figures."
      - "The swarm flies one trial of 200 iterations with our default settings, where the thesis has 800 iterations."
    runs:
      - {study: four_objectives, run: "weighted cost=25 nox=25 so2=25 co2=25", heading: "swarm", row: "A"}
      - {study: four_objectives, run: "weighted cost=25 nox=25 so2=25 co2=25, exact", heading: "exact", row: "A"}
      - {study: four_objectives, run: "weighted cost=40 nox=30 so2=20 co2=10", heading: "swarm", row: "B"}
      - {study: four_objectives, run: "weighted cost=40 nox=30 so2=20 co2=10, exact", heading: "exact", row: "B"}
      - {study: four_objectives, run: "weighted cost=60 nox=20 so2=10 co2=10", heading: "swarm", row: "C"}
      - {study: four_objectives, run: "weighted cost=60 nox=20 so2=10 co2=10, exact", heading: "exact", row: "C"}
  - number: "5.14"
    title: All four objectives at once, under the two loss formulas
    layout: objectives_and_sum
    notes:
      - "The two methods have different loss formulas. Under NR's own, the printed NR points are not the least weighted sums."
    runs:
      - {study: four_objectives, run: "weighted cost=25 nox=25 so2=25 co2=25", heading: "swarm", row: "A"}
      - {study: four_objectives, run: "weighted cost=25 nox=25 so2=25 co2=25, exact", heading: "exact", row: "A"}
      - {study: four_objectives_literature, run: "weighted cost=25 nox=25 so2=25 co2=25", heading: "exact, NR's losses", row: "A"}
      - {study: four_objectives, run: "weighted cost=40 nox=30 so2=20 co2=10", heading: "swarm", row: "B"}
      - {study: four_objectives, run: "weighted cost=40 nox=30 so2=20 co2=10, exact", heading: "exact", row: "B"}
      - {study: four_objectives_literature, run: "weighted cost=40 nox=30 so2=20 co2=10", heading: "exact, NR's losses", row: "B"}
      - {study: four_objectives, run: "weighted cost=60 nox=20 so2=10 co2=10", heading: "swarm", row: "C"}
      - {study: four_objectives, run: "weighted cost=60 nox=20 so2=10 co2=10, exact", heading: "exact", row: "C"}
      - {study: four_objectives_literature, run: "weighted cost=60 nox=20 so2=10 co2=10", heading: "exact, NR's losses", row: "C"}
  - number: "6.1"
    title: Tuning the swarm, one setting at a time
    layout: statistics
    notes:
      - "We fly 10 trials of 30 iterations for each setting, where the thesis has 50 trials. The acceleration is tried on 10 particles and the velocity on 20; otherwise both are 1."
      - "Our swarm falls short of print with most settings, and those means and best trials are unscored. A mean or a best trial is held within two standard errors of a difference of means, from the printed standard deviation. The worst trial and the deviation itself vary too much to be scored."
    runs:
      - {study: tuning_flow, run: "solver.acceleration=0.1", heading: "0.1", row: "acceleration"}
      - {study: tuning_flow, run: "solver.acceleration=0.25", heading: "0.25", row: "acceleration"}
      - {study: tuning_flow, run: "solver.acceleration=0.5", heading: "0.5", row: "acceleration"}
      - {study: tuning_flow, run: "solver.acceleration=0.75", heading: "0.75", row: "acceleration"}
      - {study: tuning_flow, run: "solver.acceleration=1.0", heading: "1", row: "acceleration"}
      - {study: tuning_flow, run: "solver.acceleration=1.25", heading: "1.25", row: "acceleration"}
      - {study: tuning_flow, run: "solver.acceleration=1.5", heading: "1.5", row: "acceleration"}
      - {study: tuning_flow, run: "solver.acceleration=1.75", heading: "1.75", row: "acceleration"}
      - {study: tuning_flow, run: "solver.acceleration=2.0", heading: "2", row: "acceleration"}
      - {study: tuning_flow, run: "solver.acceleration=2.5", heading: "2.5", row: "acceleration"}
      - {study: tuning_flow, run: "solver.particles=5", heading: "5", row: "particles"}
      - {study: tuning_flow, run: "solver.acceleration=1.0", heading: "10", row: "particles"}
      - {study: tuning_flow, run: "solver.particles=20", heading: "20", row: "particles"}
      - {study: tuning_flow, run: "solver.particles=30", heading: "30", row: "particles"}
      - {study: tuning_flow, run: "solver.particles=20 solver.max_velocity_pu=0.01", heading: "0.01", row: "velocity"}
      - {study: tuning_flow, run: "solver.particles=20 solver.max_velocity_pu=0.1", heading: "0.1", row: "velocity"}
      - {study: tuning_flow, run: "solver.particles=20 solver.max_velocity_pu=0.25", heading: "0.25", row: "velocity"}
      - {study: tuning_flow, run: "solver.particles=20 solver.max_velocity_pu=0.5", heading: "0.5", row: "velocity"}
      - {study: tuning_flow, run: "solver.particles=20", heading: "1", row: "velocity"}
      - {study: tuning_flow, run: "solver.particles=20 solver.max_velocity_pu=2.0", heading: "2", row: "velocity"}
  - number: "6.2"
    title: Continuous controls on 30 buses
    layout: outputs
    notes:
      - "The rated columns are the thesis's SQP. Its swarm has no ratings, and holds bus 1 at 1 pu, which we take from this table."
      - "A power flow confirms the slack output and the losses. Nothing independent holds the other set points. Each of the 20 trials has 100 iterations, where the thesis has 30."
    runs:
      - {study: rated_cost, run: "economic", heading: "Cost, rated"}
      - {study: continuous_cost, run: "economic", heading: "Cost, swarm"}
      - {study: continuous_cost, run: "economic, exact", heading: "Cost, exact"}
      - {study: rated_emission, run: "emission", heading: "Emission, rated"}
      - {study: continuous_emission, run: "emission", heading: "Emission, swarm"}
      - {study: continuous_emission, run: "emission, exact", heading: "Emission, exact"}
  - number: "6.3"
    title: Stepped taps and shunts
    layout: outputs
    notes:
      - "The printed points break voltage limits; ours pass the check."
      - "Our swarm's least emission falls short of print, and is unscored. Each of the 20 trials has 100 iterations, where the thesis has 30."
    runs:
      - {study: stepped_cost, run: "economic", heading: "Cost, swarm"}
      - {study: stepped_cost, run: "economic, exact", heading: "Cost, exact"}
      - {study: stepped_emission, run: "emission", heading: "Emission, swarm"}
      - {study: stepped_emission, run: "emission, exact", heading: "Emission, exact"}
      - {study: stepped_loss, run: "losses", heading: "Loss, swarm"}
      - {study: stepped_loss, run: "losses, exact", heading: "Loss, exact"}
  - number: "6.4"
    title: Valve points, by the size of the swarm
    layout: outputs
    notes:
      - "The printed points break voltage and reactive limits; ours pass the check."
      - "The optimum's voltages, taps and shunts are not unique, and the units at buses 13 and 23 may swap. Each of the 20 trials has 100 iterations, where the thesis has 30."
    runs:
      - {study: valves_20, run: "economic", heading: "20 particles"}
      - {study: valves_30, run: "economic", heading: "30 particles"}
      - {study: valves_100, run: "economic", heading: "100 particles"}
      - {study: valves, run: "economic", heading: "Branching"}
  - number: "6.5"
    title: Statistics, with particles restored to their best positions
    layout: statistics
    notes:
      - "Each of the 20 trials has 100 iterations, where the thesis has 30. A mean or a best trial is held within two standard errors of a difference of means, from the printed standard deviation. The worst trial and the deviation itself vary too much to be scored."
      - "Our means fall short of print for emission in Case 1 and for all of Case 2, as does the best emission of Case 2. The other two unscored means are lower than print."
    runs:
      - {study: continuous_cost, run: "economic", heading: "cost", row: "Case 1"}
      - {study: continuous_emission, run: "emission", heading: "emission", row: "Case 1"}
      - {study: stepped_cost, run: "economic", heading: "cost", row: "Case 2"}
      - {study: stepped_emission, run: "emission", heading: "emission", row: "Case 2"}
      - {study: stepped_loss, run: "losses", heading: "loss", row: "Case 2"}
      - {study: valves_20, run: "economic", heading: "20 particles", row: "Case 3"}
      - {study: valves_30, run: "economic", heading: "30 particles", row: "Case 3"}
      - {study: valves_100, run: "economic", heading: "100 particles", row: "Case 3"}
  - number: "6.6"
    title: Statistics, with particles set to their limits
    layout: statistics
    notes:
      - "Each of the 20 trials has 100 iterations, where the thesis has 30. A mean or a best trial is held within two standard errors of a difference of means, from the printed standard deviation. The worst trial and the deviation itself vary too much to be scored."
      - "All our means are lower than print, and lower than ours in Table 6.5. So we do not confirm the thesis's finding that restoring a particle is the better rule."
    runs:
      - {study: stepped_cost_clamped, run: "economic", heading: "cost", row: "Case 2"}
      - {study: stepped_emission_clamped, run: "emission", heading: "emission", row: "Case 2"}
      - {study: stepped_loss_clamped, run: "losses", heading: "loss", row: "Case 2"}
      - {study: valves_20_clamped, run: "economic", heading: "20 particles", row: "Case 3"}
      - {study: valves_30_clamped, run: "economic", heading: "30 particles", row: "Case 3"}
      - {study: valves_100_clamped, run: "economic", heading: "100 particles", row: "Case 3"}
figures:
  - number: "3.3"
    title: The function of Example 3.1
    plot: example_function
    runs: []
  - number: "3.4"
    title: The particles at the start
    plot: example_particles
    options: {iteration: 0}
    runs: []
  - number: "3.5"
    title: The particles after 25 iterations
    plot: example_particles
    options: {iteration: 25}
    runs: []
  - number: "3.6"
    title: The particles after 50 iterations
    plot: example_particles
    options: {iteration: 50}
    runs: []
  - number: "3.7"
    title: The particles after 75 iterations
    plot: example_particles
    options: {iteration: 75}
    runs: []
  - number: "3.8"
    title: The particles after 100 iterations
    plot: example_particles
    options: {iteration: 100}
    runs: []
  - number: "3.9"
    title: The particles after 100 iterations, from close by
    plot: example_particles
    options: {iteration: 100, close_up: true}
    runs: []
  - number: "5.5"
    title: The effect of the acceleration
    plot: swarm_tuning
    after: "5.1"
    options: {setting: Acceleration}
    runs:
      - {study: tuning_dispatch, run: "solver.acceleration=0.1", heading: "0.1"}
      - {study: tuning_dispatch, run: "solver.acceleration=0.25", heading: "0.25"}
      - {study: tuning_dispatch, run: "solver.acceleration=0.5", heading: "0.5"}
      - {study: tuning_dispatch, run: "solver.acceleration=0.75", heading: "0.75"}
      - {study: tuning_dispatch, run: "solver.acceleration=1.0", heading: "1"}
      - {study: tuning_dispatch, run: "solver.acceleration=1.25", heading: "1.25"}
      - {study: tuning_dispatch, run: "solver.acceleration=1.5", heading: "1.5"}
      - {study: tuning_dispatch, run: "solver.acceleration=1.75", heading: "1.75"}
      - {study: tuning_dispatch, run: "solver.acceleration=2.0", heading: "2"}
      - {study: tuning_dispatch, run: "solver.acceleration=2.5", heading: "2.5"}
  - number: "5.6"
    title: The effect of the size of the swarm
    plot: swarm_tuning
    after: "5.1"
    options: {setting: Particles}
    runs:
      - {study: tuning_dispatch, run: "solver.particles=5", heading: "5"}
      - {study: tuning_dispatch, run: "solver.acceleration=1.25", heading: "10"}
      - {study: tuning_dispatch, run: "solver.particles=20", heading: "20"}
      - {study: tuning_dispatch, run: "solver.particles=30", heading: "30"}
  - number: "5.7"
    title: The effect of the greatest velocity
    plot: swarm_tuning
    after: "5.1"
    options: {setting: Greatest velocity (pu)}
    runs:
      - {study: tuning_dispatch, run: "solver.particles=20 solver.max_velocity_pu=0.01", heading: "0.01"}
      - {study: tuning_dispatch, run: "solver.particles=20 solver.max_velocity_pu=0.1", heading: "0.1"}
      - {study: tuning_dispatch, run: "solver.particles=20 solver.max_velocity_pu=0.25", heading: "0.25"}
      - {study: tuning_dispatch, run: "solver.particles=20 solver.max_velocity_pu=0.5", heading: "0.5"}
      - {study: tuning_dispatch, run: "solver.particles=20", heading: "1"}
      - {study: tuning_dispatch, run: "solver.particles=20 solver.max_velocity_pu=2.0", heading: "2"}
      - {study: tuning_dispatch, run: "solver.particles=20 solver.max_velocity_pu=3.0", heading: "3"}
  - number: "5.8"
    title: Convergence with no losses
    plot: swarm_progress
    after: "5.3"
    runs:
      - {study: lossless_cost, run: "economic", heading: "Cost"}
      - {study: lossless_emission, run: "emission", heading: "Emission (t)"}
  - number: "5.9"
    title: Convergence with fitted losses
    plot: swarm_progress
    after: "5.3"
    runs:
      - {study: fitted_cost, run: "economic", heading: "Cost"}
      - {study: fitted_emission, run: "emission", heading: "Emission (t)"}
  - number: "5.10"
    title: Emission against cost, with no losses
    plot: swarm_fronts
    after: "5.4"
    options: {objectives: [cost, emission], label: price}
    notes:
      - "The thesis does not list its prices, so these are ours."
    runs:
      - {study: lossless_front, run: "min cost", heading: "283.4 MW"}
  - number: "5.11"
    title: Emission against cost, with fitted losses
    plot: swarm_fronts
    after: "5.4"
    options: {objectives: [cost, emission], label: price}
    notes:
      - "The thesis does not list its prices, so these are ours."
    runs:
      - {study: fitted_front, run: "min cost", heading: "283.4 MW"}
  - number: "5.12"
    title: Emission against cost for five units
    plot: swarm_fronts
    after: "5.7"
    options: {objectives: [cost, emission]}
    runs:
      - {study: five_unit, run: "min cost", heading: "270 MW"}
  - number: "5.13"
    title: Emission against cost at three loads
    plot: swarm_fronts
    after: "5.8"
    options: {objectives: [cost, emission]}
    runs:
      - {study: higher_load, run: "min cost", heading: "340.08 MW"}
      - {study: higher_load_140, run: "min cost", heading: "396.76 MW"}
      - {study: higher_load_160, run: "min cost", heading: "453.44 MW"}
  - number: "5.14"
    title: NOx against cost
    plot: swarm_fronts
    after: "5.12"
    options: {objectives: [cost, nox]}
    runs:
      - {study: pair_cost_nox, run: "min cost", heading: "1800 MW"}
  - number: "5.15"
    title: SO2 against cost
    plot: swarm_fronts
    after: "5.12"
    options: {objectives: [cost, so2], labelled: [1, 0.9, 0.8, 0.7, 0]}
    runs:
      - {study: pair_cost_so2, run: "min cost", heading: "1800 MW"}
  - number: "5.16"
    title: CO2 against cost
    plot: swarm_fronts
    after: "5.12"
    options: {objectives: [cost, co2], labelled: [1, 0.9, 0.8, 0.7, 0]}
    runs:
      - {study: pair_cost_co2, run: "min cost", heading: "1800 MW"}
  - number: "5.17"
    title: SO2 against NOx
    plot: swarm_fronts
    after: "5.12"
    options: {objectives: [nox, so2]}
    runs:
      - {study: pair_nox_so2, run: "min nox", heading: "1800 MW"}
  - number: "5.18"
    title: CO2 against NOx
    plot: swarm_fronts
    after: "5.12"
    options: {objectives: [nox, co2], labelled: [1, 0.9, 0.8, 0.7, 0]}
    runs:
      - {study: pair_nox_co2, run: "min nox", heading: "1800 MW"}
  - number: "5.19"
    title: CO2 against SO2
    plot: swarm_fronts
    after: "5.12"
    options: {objectives: [so2, co2]}
    runs:
      - {study: pair_so2_co2, run: "min so2", heading: "1800 MW"}
  - number: "6.1"
    title: A cost curve with valve points
    plot: fuel_curves
    after: "5.14"
    options: {buses: [1]}
    notes:
      - "The thesis draws a sketch; this is a unit of its Case 3."
    runs:
      - {study: valves, run: "economic", heading: "Branching"}
  - number: "6.4"
    title: The effect of the acceleration
    plot: swarm_tuning
    after: "6.1"
    options: {setting: Acceleration}
    runs:
      - {study: tuning_flow, run: "solver.acceleration=0.1", heading: "0.1"}
      - {study: tuning_flow, run: "solver.acceleration=0.25", heading: "0.25"}
      - {study: tuning_flow, run: "solver.acceleration=0.5", heading: "0.5"}
      - {study: tuning_flow, run: "solver.acceleration=0.75", heading: "0.75"}
      - {study: tuning_flow, run: "solver.acceleration=1.0", heading: "1"}
      - {study: tuning_flow, run: "solver.acceleration=1.25", heading: "1.25"}
      - {study: tuning_flow, run: "solver.acceleration=1.5", heading: "1.5"}
      - {study: tuning_flow, run: "solver.acceleration=1.75", heading: "1.75"}
      - {study: tuning_flow, run: "solver.acceleration=2.0", heading: "2"}
      - {study: tuning_flow, run: "solver.acceleration=2.5", heading: "2.5"}
  - number: "6.5"
    title: The effect of the size of the swarm
    plot: swarm_tuning
    after: "6.1"
    options: {setting: Particles}
    runs:
      - {study: tuning_flow, run: "solver.particles=5", heading: "5"}
      - {study: tuning_flow, run: "solver.acceleration=1.0", heading: "10"}
      - {study: tuning_flow, run: "solver.particles=20", heading: "20"}
      - {study: tuning_flow, run: "solver.particles=30", heading: "30"}
  - number: "6.6"
    title: The effect of the greatest velocity
    plot: swarm_tuning
    after: "6.1"
    options: {setting: Greatest velocity (pu)}
    runs:
      - {study: tuning_flow, run: "solver.particles=20 solver.max_velocity_pu=0.01", heading: "0.01"}
      - {study: tuning_flow, run: "solver.particles=20 solver.max_velocity_pu=0.1", heading: "0.1"}
      - {study: tuning_flow, run: "solver.particles=20 solver.max_velocity_pu=0.25", heading: "0.25"}
      - {study: tuning_flow, run: "solver.particles=20 solver.max_velocity_pu=0.5", heading: "0.5"}
      - {study: tuning_flow, run: "solver.particles=20", heading: "1"}
      - {study: tuning_flow, run: "solver.particles=20 solver.max_velocity_pu=2.0", heading: "2"}
  - number: "6.7"
    title: Convergence to the least cost, with stepped controls
    plot: swarm_progress
    after: "6.3"
    runs:
      - {study: stepped_cost, run: "economic", heading: "Cost"}
  - number: "6.8"
    title: Convergence to the least emission, with stepped controls
    plot: swarm_progress
    after: "6.3"
    runs:
      - {study: stepped_emission, run: "emission", heading: "Emission"}
  - number: "6.9"
    title: Convergence to the least losses, with stepped controls
    plot: swarm_progress
    after: "6.3"
    runs:
      - {study: stepped_loss, run: "losses", heading: "Losses (MW)"}
  - number: "6.10"
    title: The cost of two units with valve points
    plot: two_unit_costs
    after: "6.3"
    options: {buses: [1, 2]}
    notes:
      - "The thesis does not say which two units it draws."
    runs:
      - {study: valves, run: "economic", heading: "Branching"}
