title: Least cost at schedule B, on unit prices
case: ali1990/schedule_b
scenario: economic
solver: ipopt
