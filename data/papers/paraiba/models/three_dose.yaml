# Equation 4.1, with the values of Table 4.3.
name: Three-dose model
states: [S, V1, V2, V3, I, R]
infected: [I]
parameters:
  mu: 0.013
  pi: 0.013
  alpha: 0.4215
  f1: 0
  f2: 0
  f3: 0
  tau1: 0
  tau2: 0
  beta: 0.007
  gamma: 0.008
  eta: 0
  delta: 0.023
derived:
  shortfall: 1 - (S + V1 + V2 + V3 + I + R)
flows:
  - {to: S, rate: mu}
  - {from: S, to: I, rate: alpha*S*I, infection: true}
  - {from: S, to: V1, rate: f1*S}
  - {from: V1, to: S, rate: tau1*V1}
  - {from: V1, to: V2, rate: f2*V1}
  - {from: V2, to: S, rate: tau2*V2}
  - {from: V2, to: V3, rate: f3*V2}
  - {from: V3, to: R, rate: eta*V3}
  - {from: I, to: R, rate: gamma*I}
  - {from: R, to: S, rate: beta*R}
  - {from: I, rate: delta*I}
  - {from: S, rate: pi*S}
  - {from: V1, rate: pi*V1}
  - {from: V2, rate: pi*V2}
  - {from: V3, rate: pi*V3}
  - {from: I, rate: pi*I}
  - {from: R, rate: pi*R}
initial: {S: 0.9, V1: 0, V2: 0, V3: 0, I: 0.1, R: 0}
time_unit: days
state_unit: Share of the initial population
labels:
  S: Susceptible
  V1: One dose
  V2: Two doses
  V3: Booster
  I: Infected
  R: Recovered
  shortfall: Population shortfall
  mu: Birth rate
  pi: Natural death rate
  alpha: Transmission rate
  f1: First-dose rate
  f2: Second-dose rate
  f3: Booster rate
  tau1: Waning after one dose
  tau2: Waning after two doses
  beta: Waning after recovery
  gamma: Recovery rate
  eta: Rate from booster to recovered
  delta: COVID-19 death rate
colours: {V1: pink, V2: purple, V3: orange, shortfall: grey}
positions: {S: [0, 0], V1: [0.5, 1], V2: [1.5, 1], V3: [2.5, 1], I: [1.5, -0.9], R: [3, 0]}
