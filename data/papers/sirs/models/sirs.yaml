# System 4.4, with the rates of Figure 11.
name: SIRS
states: [S, I, R]
infected: [I]
parameters: {beta: 1, gamma: 1, delta: 1, N: 3}
flows:
  - {from: S, to: I, rate: beta*S*I, infection: true}
  - {from: I, to: R, rate: gamma*I}
  - {from: R, to: S, rate: delta*R}
initial: {S: N - I, I: 0.1, R: N - S - I}
labels:
  S: Susceptible
  I: Infected
  R: Removed
  N: Population
  beta: Transmission rate
  gamma: Removal rate
  delta: Loss of immunity
