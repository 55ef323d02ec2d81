case: literature/hydro_4
scenario: economic
