name: Stepped bar
description: >
  The stress concentration of a flat bar that steps from 20 to 10 mm, against Peterson's fits. For
  bending, Noda, Takase and Monda (1997) give 1.148 with a fillet of 10 mm and 1.578 with one of 2 mm.
model: stepped_bar
parameters:
  wide_width: 20
  narrow_width: 10
  fillet_radius: [0.5, 1, 2, 3, 5, 10]
  loading: [bending, tension]
