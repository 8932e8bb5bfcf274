source: Derived for this catalogue.
model:
  name: SIR hosts and SI vectors
  states: [Sh, Ih, Rh, Sv, Iv]
  infected: [Ih, Iv]
  parameters: {bh: 0.5, bv: 0.3, gamma: 0.15, mu: 0.02, nu: 0.1}
  flows:
    - {to: Sh, rate: mu}
    - {from: Sh, to: Ih, rate: bh*Sh*Iv, infection: true}
    - {from: Ih, to: Rh, rate: gamma*Ih}
    - {to: Sv, rate: nu}
    - {from: Sv, to: Iv, rate: bv*Sv*Ih, infection: true}
    - {from: Sh, rate: mu*Sh}
    - {from: Ih, rate: mu*Ih}
    - {from: Rh, rate: mu*Rh}
    - {from: Sv, rate: nu*Sv}
    - {from: Iv, rate: nu*Iv}
  initial: {Sh: 1 - Ih, Ih: 0.01, Rh: 0, Sv: 1 - Iv, Iv: 0}
until: 400
shares: true
theory: threshold
box: {bh: [0.01, 0.6], bv: [0.03, 0.4]}
equal: [bv, bh]
generations: 2
reproduction: sqrt(bh*bv*Sh*Sv/((gamma + mu)*nu))
thresholds: {bh: (gamma + mu)*nu/bv}
disease_free: {Sh: 1, Sv: 1}
endemic:
  Ih: mu*nu*(R0^2 - 1)/(bv*(mu + bh))
  Iv: bv*Ih_end/(bv*Ih_end + nu)
  Sh: mu/(mu + bh*Iv_end)
  Rh: gamma*Ih_end/mu
  Sv: 1 - Iv_end
