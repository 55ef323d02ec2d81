title: 118 buses at critical load
case: pourakbari2019/ieee118
scenario: economic
buses: critical_load.csv   # Table X; the reactive loads stay
