"""The searches of a study: which subproblem, relaxation or heuristic goes with each kind of choice."""
