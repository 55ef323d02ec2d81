"""The methods of the publications: particle swarm optimisation (PSO), two-stage SLP, and ADMM area by area."""
