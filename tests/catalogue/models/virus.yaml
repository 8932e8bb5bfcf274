source: The model is after Nowak and May (2000); the forms were derived again in this notation.
model:
  name: Target cells, infected cells and virus
  states: [T, I, V]
  infected: [I, V]
  parameters: {s: 100, d: 0.1, beta: 0.0001, delta: 0.5, p: 60, c: 3}
  flows:
    - {to: T, rate: s}
    - {from: T, rate: d*T}
    - {from: T, to: I, rate: beta*T*V, infection: true}
    - {from: I, rate: delta*I}
    - {to: V, rate: p*I}
    - {from: V, rate: c*V}
  initial: {T: 1000 - I, I: 0, V: 1}
until: 200
theory: threshold
box: {p: [3, 80], delta: [0.3, 1]}
equal: [d, delta]
reproduction: beta*p*T/(delta*c)
thresholds: {p: d*delta*c/(beta*s)}
disease_free: {T: s/d}
endemic: {V: d*(R0 - 1)/beta, T: delta*c/(beta*p), I: c*V_end/p}
