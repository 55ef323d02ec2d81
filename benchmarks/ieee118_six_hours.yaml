case: pourakbari2015/ieee118_limited
scenario: economic
