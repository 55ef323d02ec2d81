# The upper plant may use 10 units of water. They give it 2 MW each, and an hour later 3 MW each at the lower plant,
# which has no room to keep them. So all go in the first hour: the thermal unit gives 100 - 20 MW, and then 100 - 30.
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1}]
generators: [{bus: 1, p_mw: [0, 200], cost: {linear: 10}, vm_pu: 1}]
hydro:
  - {id: upper, bus: 1, p_mw: [0, 50], volume: [0, 50], initial_volume: 30, final_volume: 20, discharge: [0, 20],
     power: {q: 2}, spill: false, flows_to: lower, delay_h: 1}
  - {id: lower, bus: 2, p_mw: [0, 60], volume: 0, initial_volume: 0, discharge: [0, 15], power: {q: 3}, q_mvar: [-50, 50]}
demand: {profile: [1, 1]}
scenario: economic
expect: [{quantity: cost, value: 1500, tolerance: 0.01}]
