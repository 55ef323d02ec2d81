title: Least cost at schedule A, on unit prices
case: ali1990/schedule_a
scenario: economic
solver: ipopt
