name: Rate of machined springs
description: >-
  How far the handbook rate of rectangular wire is from that of a spring cut from a tube, at small
  deflection. The handbook twists a straight bar. It knows nothing of the curvature and the rigid rings,
  which stiffen the spring, or of the material round the holes, which softens it.
model: machined
parameters:
  material: spring_steel
  axial_height: 2 mm
  helix_angle: 10
  aspect_ratio: [1, 2.5, 5]
  spring_index: [2.5, 5, 10]
  active_coils: [1.5, 2.5, 4.5, 8.5]
  rounding_radius: [0.2 * radial_width, 0.6 * radial_width]
derive:
  radius_over_width: rounding_radius / radial_width
compare:
  rate: [saint_venant, roark]
