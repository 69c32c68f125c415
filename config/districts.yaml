# A made-up town and its districts: school districts, a new estate and a need. It reads no file.
districts:
  sample: true
  junior_high_share: 0.93
