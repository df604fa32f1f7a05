name: Smallest safe radii of 192 machined springs
description: >-
  The grid of Michalczyk, Grzejda, Urbas and Rozylo, Materials 17 (2024) 1540, at their load and on their
  step of 0.1 axial heights. Our radius stands beside their tables (published) and their eqs. 2 and 3
  (michalczyk). The 56 springs with no slot are infeasible. For a spring that buckles, the radius holds
  at the load where it gives way.
model: machined
cases: data/machined_radii.csv
parameters:
  youngs_modulus: 200 GPa
  poisson_ratio: 0.3
  axial_height: max(1, 1 / aspect_ratio)          # the section's shorter side is 1 mm
  deflection: 0.25 * active_coils * (pitch - axial_height)
  analysis: nonlinear
solve_for:
  parameter: rounding_radius
  output: rounding_stress_ratio
  target: 1
  between: [0.1 * axial_height, 20 * axial_height]
  step: 0.1 * axial_height
derive:
  relative_radius: rounding_radius / axial_height
  published_radius [mm]: published_relative_radius * axial_height
compare:
  rounding_radius: [{published: published_radius}, michalczyk]
