title: 30 buses at increased load, with valve points, with the data as written
case: pourakbari2019/ieee30_valves
scenario: economic
demand: {scale_p: 1.175}
