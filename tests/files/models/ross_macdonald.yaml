name: Ross-Macdonald
states: [Sh, Ih, Sv, Iv]
infected: [Ih, Iv]
parameters: {a: 0.3, b: 0.5, c: 0.4, r: 0.01, g: 0.12, M: 2e6}
derived: {H: Sh + Ih}
flows:
  - {from: Sh, to: Ih, rate: a*b*Iv*Sh/H, infection: true}
  - {from: Ih, to: Sh, rate: r*Ih}
  - {to: Sv, rate: g*M}
  - {from: Sv, to: Iv, rate: a*c*Sv*Ih/H, infection: true}
  - {from: Sv, rate: g*Sv}
  - {from: Iv, rate: g*Iv}
initial: {Sh: 999990, Ih: 10, Sv: M, Iv: 0}
