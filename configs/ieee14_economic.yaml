case: ieee14
scenario: economic
solver: ipopt
