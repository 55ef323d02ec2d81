title: Most emission on 118 buses without limits
case: pourakbari2015/ieee118
scenario: {kind: emission, maximise: true}
# one start keeps it quick; the maximum is a local one, and five starts find 0.3 % more
solver: {starts: 1}
