name: Closed SIR
states: [S, I, R]
infected: [I]
parameters: {beta: 1.5, gamma: 0.5}
derived: {N: S + I + R}
flows:
  - {from: S, to: I, rate: beta*S*I/N, infection: true}
  - {from: I, to: R, rate: gamma*I}
initial: {S: 762, I: 1, R: 0}
