source: Derived for this catalogue.
model:
  name: SIR with vertical transmission
  states: [S, I, R]
  infected: [I]
  parameters: {beta: 0.4, gamma: 0.1, mu: 0.04, p: 0.3}
  flows:
    - {to: S, rate: mu*(1 - p*I)}
    - {to: I, rate: p*mu*I}
    - {from: S, to: I, rate: beta*S*I, infection: true}
    - {from: I, to: R, rate: gamma*I}
    - {from: S, rate: mu*S}
    - {from: I, rate: mu*I}
    - {from: R, rate: mu*R}
  initial: {S: 1 - I, I: 0.01, R: 0}
until: 400
shares: true
theory: threshold
pure: [p]
box: {beta: [0.03, 0.5], p: [0.05, 0.9]}
equal: [mu, gamma]
zero: p
reproduction: beta*S/(gamma + mu - p*mu)
thresholds: {beta: gamma + mu - p*mu}
disease_free: {S: 1}
endemic: {S: 1/R0, I: mu*(1 - 1/R0)/(gamma + mu), R: gamma*I_end/mu}
