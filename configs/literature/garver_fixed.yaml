case: literature/garver
generators: [{id: 1, p_mw: 50}, {id: 3, p_mw: 165}, {id: 6, p_mw: 545}]
formulation: dc
scenario: {kind: expansion, candidates: garver_corridors.csv}
