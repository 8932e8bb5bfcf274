source: The model is after Hethcote (1989); the forms were derived again in this notation.
model:
  name: SIS
  states: [S, I]
  infected: [I]
  parameters: {beta: 0.45, gamma: 0.2}
  flows:
    - {from: S, to: I, rate: beta*S*I, infection: true}
    - {from: I, to: S, rate: gamma*I}
  initial: {S: 1 - I, I: 0.01}
until: 20
shares: true
theory: threshold
box: {beta: [0.05, 0.8], gamma: [0.1, 0.4]}
reproduction: beta*S/gamma
thresholds: {gamma: beta}
disease_free: {S: 1}
endemic: {S: 1/R0, I: 1 - 1/R0}
forms:
  final(I): I_end/(1 + (I_end/I - 1)*exp((gamma - beta)*horizon))
