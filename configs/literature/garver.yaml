case: literature/garver
formulation: dc
scenario: {kind: expansion, candidates: garver_corridors.csv}
