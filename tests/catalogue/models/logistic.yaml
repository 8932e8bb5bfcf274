source: Derived for this catalogue.
model:
  name: SI in hosts that grow logistically
  states: [S, I]
  infected: [I]
  parameters: {r: 0.2, K: 500, beta: 0.0012, alpha: 0.25}
  flows:
    - {to: S, rate: r*S}
    - {from: S, rate: r*S^2/K}
    - {from: S, to: I, rate: beta*S*I, infection: true}
    - {from: I, rate: alpha*I}
  initial: {S: 300 - I, I: 5}
until: 400
theory: threshold
pure: [K]
box: {K: [50, 700], alpha: [0.15, 0.5]}
equal: [r, alpha]
reproduction: beta*S/alpha
thresholds: {K: alpha/beta}
disease_free: {S: K}
endemic: {S: alpha/beta, I: r*(1 - 1/R0)/beta}
