case: literature/fuels_10_valves
scenario: economic
