# Equations 1 to 4, with the values of section 4.
name: SIRV
states: [S, I, R, V]
infected: [I]
parameters: {N: 1, beta: 1.428, mu: 0.1, gamma: 0.1428, omega: 2.015, p: 0.01}
flows:
  - {to: S, rate: (1 - p)*mu*N}
  - {to: V, rate: p*mu*N}
  - {from: S, to: I, rate: beta*S*I, infection: true}
  - {from: I, to: R, rate: gamma*I}
  - {from: V, to: S, rate: omega*V}
  - {from: S, rate: mu*S}
  - {from: I, rate: mu*I}
  - {from: R, rate: mu*R}
  - {from: V, rate: mu*V}
initial: {S: 0.30, I: 0.03, R: 0.10, V: 0.57}
state_unit: Share of the population
labels:
  S: Susceptible
  I: Infected
  R: Removed
  V: Vaccinated
  N: Population
  beta: Transmission rate
  mu: Birth and death rate
  gamma: Recovery rate
  omega: Waning of the vaccine
  p: Vaccinated share of births
