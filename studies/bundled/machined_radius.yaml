name: Smallest safe radius of a machined spring
description: >-
  The smallest hole at the ends of the slot that leaves them no more stressed than the coil.
  Copy this study and put in your own spring, load and drill sizes.
model: machined
parameters:
  material: spring_steel
  outer_diameter: 30 mm
  inner_diameter: 20 mm
  axial_height: 2 mm                # of the coil; the slot is pitch - axial_height wide
  pitch: 5 mm
  active_coils: 3.5
  ring_height: 3 mm                 # material between the hole and the end face
  deflection: 1.5 mm                # or force
  analysis: nonlinear
solve_for:
  parameter: rounding_radius
  output: rounding_stress_ratio     # the rounding's peak stress over the coil's
  target: 1
  step: 0.05 mm                     # drills in steps of 0.1 mm
compare:
  rounding_radius: [michalczyk]
  rate: [saint_venant]
