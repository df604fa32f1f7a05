name: A stored run
model: helix
cases:
  - {label: soft, wanted: 5}
  - {label: stiff, wanted: 8}
  - {label: out of reach, wanted: 5000}
parameters: {material: spring_steel, wire_diameter: 1, spring_index: 8, pitch: 2, mesh: coarse}
solve_for: {parameter: active_coils, output: rate, target: wanted, between: [2, 6]}
derive: {"wire_length [mm]": pi * mean_diameter * active_coils}
compare: {rate: [en13906]}
