name: Transfer factor of the half German loop
description: >-
  The factor KT of Petrich, Otto, Reich, Geinitz and Kletzin (TU Ilmenau), whose own chart is not published.
  The loop's height is over the inner diameter, and the bend's radius in wire diameters. The markers'
  shapes show where the peak lies: in the bend of a low or tightly bent loop, and otherwise in the hook.
model: extension
cases:
  - {relative_height: 0.55}
  - {relative_height: 0.65}
  - {relative_height: 0.8}
  - {relative_height: 0.95}
  - {relative_height: 1.1}
parameters:
  material: spring_steel
  loop: half_german
  wire_diameter: 1
  body_coils: 6
  spring_index: [4, 6, 8, 12, 16]
  bend_radius: [1, 1.5, 2, 3, 4]
  loop_height: relative_height * inner_diameter
where: bend_radius <= 0.38 * mean_diameter
compare:
  transfer_factor: [hook_or_bend]
