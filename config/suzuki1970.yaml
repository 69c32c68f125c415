# Suzuki's published case: Japanese women in 1970, in South Kanto (1) and the rest of Japan (2).
outputs: [analysis]

analysis:
  rates: suzuki1970
  probabilities: rogers_ledent
  open_age: fed
  horizon: 30
