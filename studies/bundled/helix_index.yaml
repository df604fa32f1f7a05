name: Stress and rate of a clamped coil
description: >
  How well the handbook formulas give the rate and the peak stress of a short coil of round wire,
  from a tight index to an open one. The stress formulas are made for a force on the axis. Clamps also
  exert a moment and a side force, so a short coil is more stressed than any of them says.
model: helix
parameters:
  material: spring_steel
  wire_diameter: 2 mm
  spring_index: [3, 4, 6, 8, 12, 20]
  helix_angle: [8, 12]
  active_coils: [2.5, 6]
  deflection: 0.2 * active_coils * (pitch - wire_diameter)
