title: 30 buses at normal load, without valve points, with the data as written
case: pourakbari2019/ieee30
scenario: economic
