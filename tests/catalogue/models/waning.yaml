source: Derived for this catalogue.
model:
  name: SIRS
  states: [S, I, R]
  infected: [I]
  parameters: {beta: 0.5, gamma: 0.15, omega: 0.03}
  flows:
    - {from: S, to: I, rate: beta*S*I, infection: true}
    - {from: I, to: R, rate: gamma*I}
    - {from: R, to: S, rate: omega*R}
  initial: {S: 1 - I, I: 0.01, R: 0}
until: 400
shares: true
theory: threshold
box: {beta: [0.03, 0.6], omega: [0.02, 0.2]}
equal: [omega, gamma]
reproduction: beta*S/gamma
thresholds: {beta: gamma}
disease_free: {S: 1}
endemic: {S: 1/R0, I: omega*(1 - 1/R0)/(gamma + omega), R: gamma*I_end/omega}
