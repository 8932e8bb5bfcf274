source: Derived for this catalogue.
model:
  name: SI prey, and a predator that takes the sick
  states: [S, I, P]
  infected: [I]
  parameters: {A: 10, mu: 0.05, beta: 0.004, alpha: 0.2, a: 0.01, e: 0.4, d: 0.08}
  flows:
    - {to: S, rate: A}
    - {from: S, rate: mu*S}
    - {from: S, to: I, rate: beta*S*I, infection: true}
    - {from: I, rate: alpha*I}
    - {from: I, rate: a*I*P}
    - {to: P, rate: e*a*I*P}
    - {from: P, rate: d*P}
  initial: {S: 200 - I, I: 5, P: 3}
until: 400
pure: [e]
box: {beta: [0.0003, 0.005], d: [0.05, 0.25]}
equal: [d, mu]
let: {prey: d/(e*a), fed: (beta*A/(mu + beta*prey) - alpha)/a}
reproduction: beta*S/(alpha + a*P)
thresholds: {beta: alpha*mu/A}
disease_free: {S: A/mu}
forms:
  exists(endemic): R0 > 1
  endemic_equilibria(): piecewise(2, fed > 0, 1, R0 > 1, 0)
  stable(disease_free): R0 < 1
  unstable(disease_free): R0 > 1
  limit(I): piecewise(prey, fed > 0, mu*(R0 - 1)/beta, R0 > 1, 0)
  limit(P): max(0, fed)
