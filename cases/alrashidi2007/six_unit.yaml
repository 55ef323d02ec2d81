title: Six units at 283.4 MW with no losses, from AlRashidi (2007), appendix A
emission_unit: t
generators: six_unit.csv
demand: {total_mw: 283.4}
