name: Machined springs of index 7.5
description: >-
  The formula of Michalczyk et al., Materials 17 (2024) 1540, was fitted at indices 2.5, 5 and 10, and
  checked at 7.5 with 1.5 coils only. This repeats that check, and goes on to 4.5 coils, where the formula
  sags and turns negative. The one radius that the paper prints for this index is 7.7 mm, at an aspect
  ratio of 5, 15 degrees and 1.5 coils.
model: machined
parameters:
  youngs_modulus: 200 GPa
  poisson_ratio: 0.3
  spring_index: 7.5
  active_coils: [1.5, 4.5]
  aspect_ratio: [0.4, 1, 2.5, 5]
  helix_angle: [1, 5, 10, 15]
  axial_height: max(1, 1 / aspect_ratio)          # the section's shorter side is 1 mm
  deflection: 0.25 * active_coils * (pitch - axial_height)
  analysis: nonlinear
where:
  - pitch > axial_height
  - not (aspect_ratio == 5 and helix_angle == 15 and active_coils == 4.5)     # it buckles
solve_for:
  parameter: rounding_radius
  output: rounding_stress_ratio
  target: 1
  between: [0.1 * axial_height, 20 * axial_height]
  step: 0.1 * axial_height
derive:
  relative_radius: rounding_radius / axial_height
compare:
  rounding_radius: [michalczyk]
