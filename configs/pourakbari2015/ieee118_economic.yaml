title: Least cost on 118 buses without limits
case: pourakbari2015/ieee118
scenario: economic
