title: 118 buses at normal load
case: pourakbari2019/ieee118
scenario: economic
