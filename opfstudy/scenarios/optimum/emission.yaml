# Least emission. The units of this case have curves for sox and nox, in tons per hour.
case: pourakbari2015/ieee30
scenario: emission    # the sum of all pollutants; for one of them: {kind: emission, pollutant: nox}

# generators:         # quadratic P² + linear P + constant + exp_scale exp(exp_rate P), with P in MW
#   - bus: 2
#     emissions:
#       sox: {quadratic: 5.6e-6, linear: -6.0e-4, constant: 0.025}
#       nox: {exp_scale: 5.0e-4, exp_rate: 0.033}

# expect:             # a miss gives exit status 1
#   - {quantity: emission, max: 0.21}
