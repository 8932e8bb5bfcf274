# System 1 and the constants of equation 2, with the values of Figure 4.
name: SIRp
states: [S, I, R, p]
infected: [I]
parameters: {R0: 3, gamma: 0.1, k: 10, a0: 0.1, a1: 0.9, a2: 0.11}
derived:
  mu: gamma/(k - 1)
  beta: R0*(mu + gamma)
  R_p: (a1 - k*a2)/(a1 - k*a0)
flows:
  - {to: S, rate: mu}
  - {from: S, to: I, rate: (1 - p)*beta*S*I, infection: true}
  - {from: I, to: R, rate: gamma*I}
  - {from: S, rate: mu*S}
  - {from: I, rate: mu*I}
  - {from: R, rate: mu*R}
equations:
  p: p*(1 - p)*(-a0 + a1*I + a2*S)
initial: {S: 0.9, I: 0.1, R: 1 - S - I, p: 0.5}
state_unit: Share of the population
labels:
  S: Susceptible
  I: Infected
  R: Removed
  p: Taking precautions
  R0: Basic reproduction number
  gamma: Recovery rate
  k: One plus the ratio of recovery to death
  a0: Cost of precautions
  a1: Gain per infected share
  a2: Gain per susceptible share
colours: {p: orange}
