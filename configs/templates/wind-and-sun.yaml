# Wind and sun are scheduled before their output is known. Each pays for its expected shortfall and surplus.
case: literature/opf_30
generators:
  - bus: 5
    p_mw: [0, 75]          # the maximum is its rating
    cost: {linear: 1.6, quadratic: 0}
    emissions: {sox: {constant: 0, linear: 0, quadratic: 0}, nox: {exp_scale: 0}}
    uncertain_output:
      wind: {scale: 9, shape: 2, speeds: [3, 16, 25]}   # Weibull; the cut-in, the rated and the cut-out speed
      shortfall_price: 3   # per MWh that is scheduled and not available
      surplus_price: 1.5   # per MWh that is available and not scheduled
  - bus: 13
    p_mw: [0, 50]
    cost: {linear: 1.6, quadratic: 0}
    emissions: {sox: {constant: 0, linear: 0, quadratic: 0}, nox: {exp_scale: 0}}
    uncertain_output:
      solar: {mu: 6, sigma: 0.6, standard_w_m2: 800, knee_w_m2: 120}   # lognormal irradiance
      shortfall_price: 3
      surplus_price: 1.5
scenario: economic
