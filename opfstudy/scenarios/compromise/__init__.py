"""`compromise`: multi-objective OPF, such as economic-emission dispatch, shown against the Pareto front."""
