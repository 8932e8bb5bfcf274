source: The model is after Keeling and Rohani (2008); the forms were derived again in this notation.
model:
  name: SIR with vaccination at birth
  states: [S, I, R]
  infected: [I]
  parameters: {beta: 0.9, gamma: 0.2, mu: 0.02, p: 0.4}
  flows:
    - {to: S, rate: (1 - p)*mu}
    - {to: R, rate: p*mu}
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
box: {beta: [0.3, 1.2], p: [0.05, 0.95]}
zero: p
reproduction: beta*S/(gamma + mu)
thresholds: {p: 1 - (gamma + mu)/beta}
disease_free: {S: 1 - p, R: p}
endemic: {S: (gamma + mu)/beta, I: mu*(R0 - 1)/beta, R: p + gamma*I_end/mu}
