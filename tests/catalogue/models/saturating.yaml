source: Derived for this catalogue.
model:
  name: SIR with saturating incidence
  states: [S, I, R]
  infected: [I]
  parameters: {A: 10, beta: 0.001, a: 0.02, gamma: 0.15, mu: 0.02}
  flows:
    - {to: S, rate: A}
    - {from: S, to: I, rate: beta*S*I/(1 + a*I), infection: true}
    - {from: I, to: R, rate: gamma*I}
    - {from: S, rate: mu*S}
    - {from: I, rate: mu*I}
    - {from: R, rate: mu*R}
  initial: {S: 400 - I, I: 4, R: 0}
until: 400
theory: threshold
pure: [a]
box: {beta: [0.0001, 0.0012], gamma: [0.1, 0.4]}
equal: [mu, gamma]
zero: a
reproduction: beta*S/(gamma + mu)
thresholds: {beta: mu*(gamma + mu)/A}
disease_free: {S: A/mu}
endemic: {I: mu*(R0 - 1)/(beta + a*mu), S: (gamma + mu)*(1 + a*I_end)/beta, R: gamma*I_end/mu}
