# Equation 2.1.10: Kermack and McKendrick's curve, with sech² written as 1 − tanh².
name: Bombay plague curve
states: [R]
parameters: {a: 890, omega: 0.2, phi: 3.4}
derived:
  deaths: a*(1 - tanh(omega*t - phi)^2)
flows:
  - {to: R, rate: deaths}
initial: {R: 0}
time_unit: weeks
labels:
  R: Deaths so far
  deaths: Deaths a week
  a: Height of the peak
  omega: Speed of the epidemic
  phi: Phase of the peak
colours: {deaths: green, R: green}
