source: Derived for this catalogue.
model:
  name: MSIR, with maternal immunity
  states: [M, S, I, R]
  infected: [I]
  parameters: {beta: 0.8, gamma: 0.2, delta: 0.1, mu: 0.02}
  flows:
    - {to: M, rate: mu}
    - {from: M, to: S, rate: delta*M}
    - {from: S, to: I, rate: beta*S*I, infection: true}
    - {from: I, to: R, rate: gamma*I}
    - {from: M, rate: mu*M}
    - {from: S, rate: mu*S}
    - {from: I, rate: mu*I}
    - {from: R, rate: mu*R}
  initial: {M: 0.1, S: 1 - M - I, I: 0.01, R: 0}
until: 400
shares: true
theory: threshold
box: {beta: [0.05, 1], delta: [0.05, 0.3]}
equal: [delta, gamma]
reproduction: beta*S/(gamma + mu)
thresholds: {beta: (gamma + mu)*(delta + mu)/delta}
disease_free: {S: delta/(delta + mu), M: mu/(delta + mu)}
endemic: {S: (gamma + mu)/beta, I: mu*(R0 - 1)/beta, M: mu/(delta + mu), R: gamma*I_end/mu}
