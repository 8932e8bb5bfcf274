source: Derived for this catalogue.
model:
  name: SEAIR
  states: [S, E, A, I, R]
  infected: [E, A, I]
  parameters: {beta: 0.7, sigma: 0.3, p: 0.6, q: 0.5, gamma: 0.2, eta: 0.25}
  flows:
    - {from: S, to: E, rate: beta*S*(I + q*A), infection: true}
    - {from: E, to: I, rate: p*sigma*E}
    - {from: E, to: A, rate: (1 - p)*sigma*E}
    - {from: I, to: R, rate: gamma*I}
    - {from: A, to: R, rate: eta*A}
  initial: {S: 1 - E, E: 0.002, A: 0, I: 0, R: 0}
until: 300
shares: true
theory: outbreak
pure: [p, q]
box: {beta: [0.05, 1], p: [0.2, 0.9]}
equal: [eta, gamma]
zero: q
reproduction: beta*S*(p/gamma + q*(1 - p)/eta)
thresholds: {beta: 1/(p/gamma + q*(1 - p)/eta)}
disease_free: {S: 1}
forms:
  limit(S): -lambertw(-R0*S*exp(-R0))/R0
