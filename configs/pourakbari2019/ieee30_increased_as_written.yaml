title: 30 buses at increased load, without valve points, with the data as written
case: pourakbari2019/ieee30
scenario: economic
demand: {scale_p: 1.175}
