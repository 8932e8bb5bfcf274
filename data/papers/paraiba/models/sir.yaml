# Equation 3.18 in the variables of 3.20, with the rates of Figure 3.14.
name: SIR
states: [s, i, r]
infected: [i]
parameters: {alpha: 0.5, beta: 1.5}
flows:
  - {from: s, to: i, rate: alpha*s*i, infection: true}
  - {from: i, to: r, rate: beta*i}
initial: {s: 1 - i, i: 0.1, r: 0}
state_unit: Share of the population
labels:
  s: Susceptible
  i: Infected
  r: Recovered
  alpha: Transmission rate
  beta: Recovery rate
