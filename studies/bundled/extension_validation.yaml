name: The six validation springs of the extension paper
description: >-
  Table 5 of Tan, Farid, Karimzadeh, Koloor and Petru, Materials 13 (2020) 4199. Its columns are the paper's
  finite elements less its fits, in percent; the errors below are the fits less our finite elements.
model: extension
parameters:
  youngs_modulus: 197900
  shear_modulus: 80000
  loop: twisted
  deflection: 1.5 * wire_diameter
cases:
  - {body_coils: 8, mean_diameter: 18, wire_diameter: 2.4, paper_body: -0.04, paper_bend: -0.30, paper_hook: -0.12}
  - {body_coils: 15, mean_diameter: 18, wire_diameter: 2.4, paper_body: -0.30, paper_bend: -0.35, paper_hook: -0.19}
  - {body_coils: 6, mean_diameter: 18, wire_diameter: 1.2, paper_body: -7.97, paper_bend: -8.73, paper_hook: -5.08}
  - {body_coils: 6, mean_diameter: 23, wire_diameter: 2.0, paper_body: 0.20, paper_bend: 0.12, paper_hook: -0.04}
  - {body_coils: 9.5, mean_diameter: 9.75, wire_diameter: 1.5, paper_body: -1.20, paper_bend: -0.88, paper_hook: -0.52}
  - {body_coils: 5.25, mean_diameter: 15.05, wire_diameter: 1.4, paper_body: 0.25, paper_bend: 1.11, paper_hook: 0.36}
compare:
  body_factor: [wahl, bergstraesser, tan_fit]
  bend_factor: [bend_torsion, tan_fit, tan_fit_printed]
  hook_factor: [hook_bending, tan_fit]
