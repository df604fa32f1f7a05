name: The 141 compression springs of MS24585
model: compression
cases:
  file: ../../../shared/outside/ms24585_compression.csv
  columns: {wire_diameter: d_in, outer_diameter: od_in, free_length: free_length_in}
  map:
    material: {302_STAINLESS: stainless_302}
compare:
  rate: [en13906, vogt, paredes]
