title: AlRashidi (2007), recomputed
printed: printed.csv
tables:
  - number: "5.1"
    title: Tuning the swarm, one setting at a time
    layout: statistics
    notes:
      - "A small version: 10 trials for each setting, where the thesis has 50. The other settings are 10 particles, a velocity of 1 and an acceleration of 1.25."
    runs:
      - {study: tuning_dispatch, run: "solver.acceleration=0.1", heading: "acceleration 0.1"}
      - {study: tuning_dispatch, run: "solver.acceleration=0.5", heading: "acceleration 0.5"}
      - {study: tuning_dispatch, run: "solver.acceleration=1.25", heading: "acceleration 1.25"}
      - {study: tuning_dispatch, run: "solver.acceleration=2.5", heading: "acceleration 2.5"}
      - {study: tuning_dispatch, run: "solver.particles=5", heading: "particles 5"}
      - {study: tuning_dispatch, run: "solver.particles=30", heading: "particles 30"}
      - {study: tuning_dispatch, run: "solver.max_velocity_pu=0.01", heading: "velocity 0.01"}
      - {study: tuning_dispatch, run: "solver.max_velocity_pu=2.0", heading: "velocity 2"}
  - number: "5.2"
    title: Best solutions with no losses
    layout: outputs_and_objectives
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
  - number: "5.7"
    title: Five units at each weight of cost
    layout: outputs_and_objectives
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
  - number: "5.9"
    title: Six units at 340.08 MW, at each weight of cost
    layout: outputs_and_objectives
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
    runs:
      - {study: four_objectives, run: "weighted cost=25 nox=25 so2=25 co2=25", heading: "swarm", row: "A"}
      - {study: four_objectives, run: "weighted cost=25 nox=25 so2=25 co2=25, exact", heading: "exact", row: "A"}
      - {study: four_objectives, run: "weighted cost=40 nox=30 so2=20 co2=10", heading: "swarm", row: "B"}
      - {study: four_objectives, run: "weighted cost=40 nox=30 so2=20 co2=10, exact", heading: "exact", row: "B"}
      - {study: four_objectives, run: "weighted cost=60 nox=20 so2=10 co2=10", heading: "swarm", row: "C"}
      - {study: four_objectives, run: "weighted cost=60 nox=20 so2=10 co2=10, exact", heading: "exact", row: "C"}
  - number: "6.1"
    title: Tuning the swarm, one setting at a time
    layout: statistics
    notes:
      - "A small version: 10 trials for each setting, where the thesis has 50. The other settings are 10 particles, a velocity of 1 and an acceleration of 1."
    runs:
      - {study: tuning_flow, run: "solver.acceleration=0.25", heading: "acceleration 0.25"}
      - {study: tuning_flow, run: "solver.acceleration=1.0", heading: "acceleration 1"}
      - {study: tuning_flow, run: "solver.acceleration=2.5", heading: "acceleration 2.5"}
      - {study: tuning_flow, run: "solver.particles=5", heading: "particles 5"}
      - {study: tuning_flow, run: "solver.particles=30", heading: "particles 30"}
      - {study: tuning_flow, run: "solver.max_velocity_pu=0.01", heading: "velocity 0.01"}
      - {study: tuning_flow, run: "solver.max_velocity_pu=0.1", heading: "velocity 0.1"}
  - number: "6.2"
    title: Continuous controls on 30 buses
    layout: outputs_and_voltages
    notes:
      - "The rated columns are the thesis's SQP. Its swarm has no ratings, and holds bus 1 at 1 pu."
    runs:
      - {study: rated_cost, run: "economic", heading: "Cost, rated"}
      - {study: continuous_cost, run: "economic", heading: "Cost, swarm"}
      - {study: continuous_cost, run: "economic, exact", heading: "Cost, exact"}
      - {study: rated_emission, run: "emission", heading: "Emission, rated"}
      - {study: continuous_emission, run: "emission", heading: "Emission, swarm"}
      - {study: continuous_emission, run: "emission, exact", heading: "Emission, exact"}
  - number: "6.3"
    title: Stepped taps and shunts
    layout: outputs_and_voltages
    notes:
      - "The printed points break voltage limits; these pass the check."
    runs:
      - {study: stepped_cost, run: "economic", heading: "Cost, swarm"}
      - {study: stepped_cost, run: "economic, exact", heading: "Cost, exact"}
      - {study: stepped_emission, run: "emission", heading: "Emission, swarm"}
      - {study: stepped_emission, run: "emission, exact", heading: "Emission, exact"}
      - {study: stepped_loss, run: "losses", heading: "Loss, swarm"}
      - {study: stepped_loss, run: "losses, exact", heading: "Loss, exact"}
  - number: "6.4"
    title: Valve points, by the size of the swarm
    layout: outputs_and_voltages
    notes:
      - "The printed points break voltage and reactive limits; these pass the check."
    runs:
      - {study: valves_20, run: "economic", heading: "20 particles"}
      - {study: valves_30, run: "economic", heading: "30 particles"}
      - {study: valves_100, run: "economic", heading: "100 particles"}
      - {study: valves, run: "economic", heading: "Branching"}
  - number: "6.5"
    title: Statistics, with particles restored to their best positions
    layout: statistics
    notes:
      - "Each of the 20 trials has 100 iterations, where the thesis has 30."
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
      - "Each of the 20 trials has 100 iterations, where the thesis has 30."
    runs:
      - {study: stepped_cost_clamped, run: "economic", heading: "cost", row: "Case 2"}
      - {study: stepped_emission_clamped, run: "emission", heading: "emission", row: "Case 2"}
      - {study: stepped_loss_clamped, run: "losses", heading: "loss", row: "Case 2"}
      - {study: valves_20_clamped, run: "economic", heading: "20 particles", row: "Case 3"}
      - {study: valves_30_clamped, run: "economic", heading: "30 particles", row: "Case 3"}
      - {study: valves_100_clamped, run: "economic", heading: "100 particles", row: "Case 3"}
