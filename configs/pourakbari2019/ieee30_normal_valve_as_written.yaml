title: 30 buses at normal load, with valve points, with the data as written
case: pourakbari2019/ieee30_valves
scenario: economic
