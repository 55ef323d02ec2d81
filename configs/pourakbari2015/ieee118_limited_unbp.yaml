title: UNBP on 118 buses with every limit
case: pourakbari2015/ieee118_limited
scenario:
  kind: compromise
  method: unbp
  # 0.05/0.95, as printed; there is no data to fit a factor to
  k: 0.0526316
