case: literature/valve_13
scenario: economic
