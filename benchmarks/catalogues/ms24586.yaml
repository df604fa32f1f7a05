name: The 119 extension springs of MS24586
model: extension
cases:
  file: ../../../shared/outside/ms24586_extension.csv
  columns: {wire_diameter: d_in, outer_diameter: od_in, body_coils: total_coils, initial_tension: initial_tension_lbf}
  map:
    material: {302_STAINLESS: stainless_302}
parameters:
  loop: full_german
