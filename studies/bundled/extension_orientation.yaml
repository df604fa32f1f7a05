name: Orientation of an extension spring's hooks
description: >-
  The 17 orientations of Tan, Farid, Karimzadeh, Koloor and Petru, Materials 13 (2020) 4199, where each factor
  makes one sine wave of about 0.005 over a turn. A force on the axis is statically determinate, so a
  converged linear model shows no such wave: see the outputs against body_coils.
model: extension
parameters:
  youngs_modulus: 197900
  shear_modulus: 80000
  loop: twisted
  deflection: 1.5 * wire_diameter
  wire_diameter: 1.5
  mean_diameter: 12
  body_coils: {from: 10, to: 11, step: 0.0625}
compare:
  body_factor: [wahl, bergstraesser, tan_fit]
  bend_factor: [bend_torsion, tan_fit]
  hook_factor: [hook_bending, tan_fit]
