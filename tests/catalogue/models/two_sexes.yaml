source: Derived for this catalogue.
model:
  name: SIS in two sexes
  states: [Sm, Im, Sf, If]
  infected: [Im, If]
  parameters: {bm: 0.2, bf: 0.35, gm: 0.15, gf: 0.08}
  flows:
    - {from: Sm, to: Im, rate: bm*Sm*If, infection: true}
    - {from: Im, to: Sm, rate: gm*Im}
    - {from: Sf, to: If, rate: bf*Sf*Im, infection: true}
    - {from: If, to: Sf, rate: gf*If}
  initial: {Sm: 1 - Im, Im: 0.01, Sf: 1 - If, If: 0.02}
until: 300
shares: true
theory: threshold
box: {bm: [0.01, 0.3], gf: [0.05, 0.4]}
equal: [gf, gm]
generations: 2
reproduction: sqrt(bm*bf*Sm*Sf/(gm*gf))
thresholds: {bm: gm*gf/bf}
disease_free: {Sm: 1, Sf: 1}
endemic:
  Im: (bm*bf - gm*gf)/(bf*(bm + gm))
  If: (bm*bf - gm*gf)/(bm*(bf + gf))
  Sm: 1 - Im_end
  Sf: 1 - If_end
