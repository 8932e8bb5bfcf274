source: Derived for this catalogue.
model:
  name: Virus under a drug, with an eclipse phase
  states: [T, E, I, V]
  infected: [E, I, V]
  parameters: {s: 10000, d: 0.05, beta: 2.4e-8, eps: 0.4, k: 1, delta: 0.7, p: 4000, c: 6}
  flows:
    - {to: T, rate: s}
    - {from: T, rate: d*T}
    - {from: T, to: E, rate: (1 - eps)*beta*T*V, infection: true}
    - {from: E, to: I, rate: k*E}
    - {from: E, rate: d*E}
    - {from: I, rate: delta*I}
    - {to: V, rate: p*I}
    - {from: V, rate: c*V}
  initial: {T: 200000 - I, E: 0, I: 0, V: 50}
until: 300
theory: threshold
pure: [eps]
box: {eps: [0.1, 0.98], k: [0.5, 2]}
equal: [k, delta]
zero: eps
reproduction: (1 - eps)*beta*k*p*T/((k + d)*delta*c)
thresholds: {eps: 1 - d*(k + d)*delta*c/(beta*k*p*s)}
disease_free: {T: s/d}
endemic: {T: s/(d*R0), V: d*(R0 - 1)/((1 - eps)*beta), I: c*V_end/p, E: delta*I_end/k}
