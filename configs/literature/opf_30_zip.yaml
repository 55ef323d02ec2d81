case: literature/opf_30
demand: {zip: {impedance: 0.4, current: 0.3, power: 0.3}}
scenario: economic
