name: Curvature factors of 70 extension springs
description: >-
  The grid of Tan, Farid, Karimzadeh, Koloor and Petru, Materials 13 (2020) 4199, whose fits (tan_fit) depend
  on the coil count. The converged factors do not: refitted, the terms in body_coils vanish. The fits have
  the shape of eqs. 17 to 19 and start from the published coefficients, that of eq. 18 corrected.
model: extension
parameters:
  youngs_modulus: 197900
  shear_modulus: 80000
  loop: twisted
  deflection: 1.5 * wire_diameter
  mean_diameter: 12
  spring_index: [4, 6, 8, 10, 12]
  body_coils: {from: 3, to: 16, step: 1}
compare:
  body_factor: [wahl, bergstraesser, tan_fit]
  bend_factor: [bend_torsion, tan_fit, tan_fit_printed]
  hook_factor: [hook_bending, tan_fit]
fit:
  body_factor:
    expression: &surface >-
      p00 + p10 * body_coils + p01 * spring_index + p20 * body_coils^2
      + p11 * body_coils * spring_index + p02 * spring_index^2
    coefficients: {p00: 1.831, p10: -0.005755, p01: -0.1157, p20: 0.0001845, p11: 0.000111, p02: 0.005043}
  bend_factor:
    expression: *surface
    coefficients: {p00: 1.715, p10: 0.004355, p01: -0.1059, p20: -7.956e-5, p11: -0.0001973, p02: 0.004781}
  hook_factor:
    expression: *surface
    coefficients: {p00: 1.459, p10: -0.0001791, p01: -0.06373, p20: 1.609e-5, p11: -4.568e-5, p02: 0.002807}
