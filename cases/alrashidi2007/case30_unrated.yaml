title: The same as the swarm of chapter 6 has it, with no ratings and bus 1 at 1 pu
case: case30.yaml
generators:
  - {bus: 1, vm_pu: 1.0}
limits:
  ratings: none
