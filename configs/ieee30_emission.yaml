title: Least emission on 30 buses
case: pourakbari2015/ieee30
scenario: emission
expect:
  - {quantity: emission, value: 0.204901, tolerance: 1e-6}
