source: The model is after Smith and McKenzie (2004); the forms were derived again in this notation.
model:
  name: Ross-Macdonald
  states: [Sh, Ih, Sv, Iv]
  infected: [Ih, Iv]
  parameters: {a: 0.3, b: 0.4, c: 0.5, m: 2, r: 0.05, mu: 0.12}
  flows:
    - {from: Sh, to: Ih, rate: m*a*b*Sh*Iv, infection: true}
    - {from: Ih, to: Sh, rate: r*Ih}
    - {to: Sv, rate: mu}
    - {from: Sv, to: Iv, rate: a*c*Sv*Ih, infection: true}
    - {from: Sv, rate: mu*Sv}
    - {from: Iv, rate: mu*Iv}
  initial: {Sh: 1 - Ih, Ih: 0.01, Sv: 1 - Iv, Iv: 0}
until: 400
shares: true
theory: threshold
pure: [b, c, m]
box: {a: [0.03, 0.4], m: [0.1, 4]}
equal: [b, c]
generations: 2
reproduction: sqrt(m*a^2*b*c*Sh*Sv/(r*mu))
thresholds: {m: r*mu/(a^2*b*c)}
disease_free: {Sh: 1, Sv: 1}
endemic:
  Ih: (R0^2 - 1)/(R0^2 + a*c/mu)
  Iv: a*c*Ih_end/(a*c*Ih_end + mu)
  Sh: 1 - Ih_end
  Sv: 1 - Iv_end
