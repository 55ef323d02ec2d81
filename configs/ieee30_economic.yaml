title: Least cost on 30 buses
case: pourakbari2015/ieee30
scenario: economic
expect:
  - {quantity: cost, value: 802.780, tolerance: 0.001}
