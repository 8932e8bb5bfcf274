name: SEIR in head counts
states: [S, E, I, R]
infected: [E, I]
parameters: {beta: 0.9, sigma: 1/5, gamma: 1/7, mu: 1/25550, births: 200}
derived: {N: S + E + I + R}
flows:
  - {to: S, rate: births}
  - {from: S, to: E, rate: beta*S*I/N, infection: true}
  - {from: E, to: I, rate: sigma*E}
  - {from: I, to: R, rate: gamma*I}
  - {from: S, rate: mu*S}
  - {from: E, rate: mu*E}
  - {from: I, rate: mu*I}
  - {from: R, rate: mu*R}
initial: {S: births/mu - I, E: 0, I: 10, R: 0}
