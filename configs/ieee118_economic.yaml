case: ieee118
scenario: economic
solver: ipopt
