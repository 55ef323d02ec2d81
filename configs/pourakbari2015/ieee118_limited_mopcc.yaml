title: MOPCC on 118 buses with every limit
case: pourakbari2015/ieee118_limited
scenario:
  kind: compromise
  method: mopcc
  # as printed
  k: 1
