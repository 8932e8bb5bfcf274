source: The model is after Keeling and Rohani (2008); the forms were derived again in this notation.
model:
  name: SICR, with chronic carriers
  states: [S, I, C, R]
  infected: [I, C]
  parameters: {beta: 0.4, eps: 0.2, q: 0.3, gamma: 0.2, eta: 0.03, mu: 0.02}
  flows:
    - {to: S, rate: mu}
    - {from: S, to: I, rate: beta*S*(I + eps*C), infection: true}
    - {from: I, to: C, rate: q*gamma*I}
    - {from: I, to: R, rate: (1 - q)*gamma*I}
    - {from: C, to: R, rate: eta*C}
    - {from: S, rate: mu*S}
    - {from: I, rate: mu*I}
    - {from: C, rate: mu*C}
    - {from: R, rate: mu*R}
  initial: {S: 1 - I, I: 0.01, C: 0, R: 0}
until: 400
shares: true
theory: threshold
pure: [eps, q]
box: {beta: [0.03, 0.6], q: [0.05, 0.8]}
equal: [eta, mu]
zero: eta
reproduction: beta*S*(1 + eps*q*gamma/(eta + mu))/(gamma + mu)
thresholds: {beta: (gamma + mu)/(1 + eps*q*gamma/(eta + mu))}
disease_free: {S: 1}
endemic:
  S: 1/R0
  I: mu*(1 - 1/R0)/(gamma + mu)
  C: q*gamma*I_end/(eta + mu)
  R: ((1 - q)*gamma*I_end + eta*C_end)/mu
