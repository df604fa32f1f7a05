name: Rate of machined springs
description: >-
  How far the handbook rate of rectangular wire (saint_venant) is from that of a spring cut from a tube,
  at small deflection. The handbook only twists the wire. But the rings cannot turn, so a coil with
  pitch also bends across its radial width, and a flat coil is very stiff that way. with_bending adds this.
model: machined
cases:
  - radius_over_width: 0.2
  - radius_over_width: 0.6
parameters:
  material: spring_steel
  axial_height: 2 mm
  aspect_ratio: [1, 2.5, 5]
  spring_index: [2.5, 5, 10]
  helix_angle: [5, 10]
  active_coils: [1.5, 4.5]
  rounding_radius: radius_over_width * radial_width
where: pitch > axial_height
derive:
  height [mm]: axial_height * cos(helix_angle)    # normal to the wire; at most radial_width in what follows
  torsion [N*mm^2]: shear_modulus * height^3 * (radial_width / 3 - 0.21 * height * (1 - (height / radial_width)^4 / 12))
  bending [N*mm^2]: youngs_modulus * height * radial_width^3 / 12
compare:
  rate:
    - saint_venant
    - with_bending: >-
        4 * cos(helix_angle) * (torsion * cos(helix_angle)^2 + bending * sin(helix_angle)^2)
        / (pi * mean_diameter^3 * active_coils)
