source: Derived for this catalogue.
model:
  name: SITR, in which the treated infect less
  states: [S, I, T, R]
  infected: [I, T]
  parameters: {beta: 0.7, q: 0.3, gamma: 0.1, tau: 0.15, eta: 0.25, mu: 0.02}
  flows:
    - {to: S, rate: mu}
    - {from: S, to: I, rate: beta*S*(I + q*T), infection: true}
    - {from: I, to: T, rate: tau*I}
    - {from: I, to: R, rate: gamma*I}
    - {from: T, to: R, rate: eta*T}
    - {from: S, rate: mu*S}
    - {from: I, rate: mu*I}
    - {from: T, rate: mu*T}
    - {from: R, rate: mu*R}
  initial: {S: 1 - I, I: 0.01, T: 0, R: 0}
until: 400
shares: true
theory: threshold
pure: [q]
box: {beta: [0.05, 0.9], tau: [0.02, 0.5]}
equal: [eta, gamma]
zero: tau
reproduction: beta*S*(1 + q*tau/(eta + mu))/(gamma + tau + mu)
thresholds: {beta: (gamma + tau + mu)/(1 + q*tau/(eta + mu))}
disease_free: {S: 1}
endemic:
  S: 1/R0
  I: mu*(1 - 1/R0)/(gamma + tau + mu)
  T: tau*I_end/(eta + mu)
  R: (gamma*I_end + eta*T_end)/mu
