# Equation 3.9, with the values of Figure 3.7.
name: SI
states: [s, i]
infected: [i]
parameters: {alpha: 0.01}
flows:
  - {from: s, to: i, rate: alpha*s*i, infection: true}
initial: {s: 1 - i, i: 0.1}
state_unit: Share of the population
labels:
  s: Susceptible
  i: Infected
  alpha: Transmission rate
