image_width: 320
image_height: 240
camera_name: tof
camera_matrix:
  rows: 3
  cols: 3
  data: [260.5, 0, 158.8, 0, 260.7, 119.2, 0, 0, 1]
distortion_model: rational_polynomial
distortion_coefficients:
  rows: 1
  cols: 8
  data: [0.4, -0.05, 0.001, -0.002, 0.01, 0.7, 0.02, 0.005]
rectification_matrix:
  rows: 3
  cols: 3
  data: [1, 0, 0, 0, 1, 0, 0, 0, 1]
projection_matrix:
  rows: 3
  cols: 4
  data: [231.2, 0, 158.1, 0, 0, 243.9, 119.4, 0, 0, 0, 1, 0]
