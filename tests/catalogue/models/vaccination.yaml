source: Derived for this catalogue.
model:
  name: SVIR, with a vaccine that wanes
  states: [S, V, I, R]
  infected: [I]
  parameters: {beta: 0.9, gamma: 0.2, mu: 0.02, phi: 0.04, omega: 0.03}
  flows:
    - {to: S, rate: mu}
    - {from: S, to: I, rate: beta*S*I, infection: true}
    - {from: S, to: V, rate: phi*S}
    - {from: V, to: S, rate: omega*V}
    - {from: I, to: R, rate: gamma*I}
    - {from: S, rate: mu*S}
    - {from: V, rate: mu*V}
    - {from: I, rate: mu*I}
    - {from: R, rate: mu*R}
  initial: {S: 1 - I, V: 0, I: 0.01, R: 0}
until: 400
shares: true
theory: threshold
box: {beta: [0.3, 1.2], phi: [0.01, 0.3]}
equal: [omega, mu]
zero: omega
reproduction: beta*S/(gamma + mu)
thresholds: {phi: (mu + omega)*(beta/(gamma + mu) - 1)}
disease_free: {S: (mu + omega)/(mu + omega + phi), V: phi/(mu + omega + phi)}
endemic:
  S: (gamma + mu)/beta
  I: mu*(1 - 1/R0)/(gamma + mu)
  V: phi*S_end/(mu + omega)
  R: gamma*I_end/mu
