# The paper's equations, declared once. A flow with no `from` is a birth, and with no `to` a death.
name: SIR
states: [S, I, R]
infected: [I]
parameters: {beta: 0.5, gamma: 0.2}
flows:
  - {from: S, to: I, rate: beta*S*I, infection: true}
  - {from: I, to: R, rate: gamma*I}
initial: {S: 1 - I, I: 0.01, R: 0}
time_unit: days
state_unit: Share of the population
labels: {S: Susceptible, I: Infected, R: Recovered}
