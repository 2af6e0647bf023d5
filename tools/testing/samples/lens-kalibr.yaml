cam0:
  cam_overlaps: []
  camera_model: pinhole
  distortion_coeffs: [-0.24, 0.09, 0.001, 0.002]
  distortion_model: radtan
  intrinsics: [260.5, 260.7, 158.8, 119.2]
  resolution: [320, 240]
  rostopic: /tof/amplitude
