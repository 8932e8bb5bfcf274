name: Incidence that fades with prevalence
states: [S, I, R]
infected: [I]
parameters: {beta: 0.6, gamma: 0.2, mu: 0.02, m: 8}
flows:
  - {to: S, rate: mu}
  - {from: S, to: I, rate: beta*exp(-m*I)*S*I, infection: true}
  - {from: I, to: R, rate: gamma*I}
  - {from: S, rate: mu*S}
  - {from: I, rate: mu*I}
  - {from: R, rate: mu*R}
initial: {S: 0.99, I: 0.01, R: 0}
