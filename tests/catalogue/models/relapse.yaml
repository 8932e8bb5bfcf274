source: Derived for this catalogue.
model:
  name: SIRI, with relapse
  states: [S, I, L]
  infected: [I, L]
  parameters: {beta: 0.2, gamma: 0.15, delta: 0.01, mu: 0.02}
  flows:
    - {to: S, rate: mu}
    - {from: S, to: I, rate: beta*S*I, infection: true}
    - {from: I, to: L, rate: gamma*I}
    - {from: L, to: I, rate: delta*L}
    - {from: S, rate: mu*S}
    - {from: I, rate: mu*I}
    - {from: L, rate: mu*L}
  initial: {S: 1 - I, I: 0.01, L: 0}
until: 500
shares: true
theory: threshold
box: {beta: [0.02, 0.3], delta: [0.005, 0.04]}
equal: [delta, mu]
zero: delta
reproduction: beta*S*(mu + delta)/(mu*(mu + gamma + delta))
thresholds: {beta: mu*(mu + gamma + delta)/(mu + delta)}
disease_free: {S: 1}
endemic: {S: 1/R0, I: mu*(R0 - 1)/beta, L: gamma*I_end/(mu + delta)}
