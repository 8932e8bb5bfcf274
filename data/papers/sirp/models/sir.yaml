# System 1 with p = 0: the classical model that the paper sets beside its own.
name: SIR with demography
states: [S, I, R]
infected: [I]
parameters: {R0: 3, gamma: 0.1, k: 10}
derived:
  mu: gamma/(k - 1)
  beta: R0*(mu + gamma)
flows:
  - {to: S, rate: mu}
  - {from: S, to: I, rate: beta*S*I, infection: true}
  - {from: I, to: R, rate: gamma*I}
  - {from: S, rate: mu*S}
  - {from: I, rate: mu*I}
  - {from: R, rate: mu*R}
initial: {S: 0.9, I: 0.1, R: 1 - S - I}
state_unit: Share of the population
labels:
  S: Susceptible
  I: Infected
  R: Removed
  R0: Basic reproduction number
  gamma: Recovery rate
  k: One plus the ratio of recovery to death
