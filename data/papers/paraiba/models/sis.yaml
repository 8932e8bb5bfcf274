# Equation 3.15, with the rates of Figure 3.10.
name: SIS
states: [s, i]
infected: [i]
parameters: {alpha: 1.5, beta: 0.5}
flows:
  - {from: s, to: i, rate: alpha*s*i, infection: true}
  - {from: i, to: s, rate: beta*i}
initial: {s: 1 - i, i: 0.1}
state_unit: Share of the population
labels:
  s: Susceptible
  i: Infected
  alpha: Transmission rate
  beta: Recovery rate
