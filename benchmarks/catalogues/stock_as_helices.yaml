name: 253 stock springs as clamped helices
model: helix
cases:
  file: ../../../shared/outside/catalogue_compression.csv
  columns: {wire_diameter: d_mm, mean_diameter: mean_d_mm, pitch: pitch_mm, active_coils: active_coils, material: material}
  map:
    material: {EN 10270-1: spring_steel, EN 10270-3-1.4310: stainless_302}
parameters:
  ends: clamped
compare:
  rate: [en13906]
