name: Compression springs on the bench
description: >-
  Measured rates from Acta Mechanica et Automatica (2025), doi:10.2478/ama-2025-0055: twelve single springs,
  and eighteen means of three. The paper's contact model had each spring's measured dimensions, which are
  not published; ours has the nominal ones.
model: compression
cases: data/compression_bench.csv
parameters:
  youngs_modulus: 204031
  shear_modulus: 80550
  wire_diameter: 5
  pitch: 10
  analysis: nonlinear
  deflection: 0.5 * active_coils * (pitch - wire_diameter)
  preload_deflection: 0.2 * deflection
compare:
  measured_rate: [{springfe: working_rate}, contact_model_rate, en13906, vogt, paredes, k_chi]
  mean_measured_rate: [{springfe: working_rate}, en13906, vogt, paredes, k_chi]
