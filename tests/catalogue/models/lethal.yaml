source: Derived for this catalogue.
model:
  name: SIS with recruitment, standard incidence and deaths from the disease
  states: [S, I]
  infected: [I]
  parameters: {A: 15, beta: 0.5, gamma: 0.15, alpha: 0.04, mu: 0.02}
  flows:
    - {to: S, rate: A}
    - {from: S, to: I, rate: beta*S*I/(S + I), infection: true}
    - {from: I, to: S, rate: gamma*I}
    - {from: I, rate: alpha*I}
    - {from: S, rate: mu*S}
    - {from: I, rate: mu*I}
  initial: {S: 750 - I, I: 5}
until: 400
theory: threshold
box: {beta: [0.05, 0.7], alpha: [0.01, 0.1]}
equal: [alpha, mu]
zero: gamma
reproduction: beta*S/((S + I)*(gamma + alpha + mu))
thresholds: {beta: gamma + alpha + mu}
disease_free: {S: A/mu}
endemic: {S: A/(mu*R0 + alpha*(R0 - 1)), I: (R0 - 1)*S_end}
