source: Derived for this catalogue.
model:
  name: SIR with deaths from the disease
  states: [S, I, R, D]
  infected: [I]
  parameters: {beta: 0.4, gamma: 0.1, alpha: 0.02}
  flows:
    - {from: S, to: I, rate: beta*S*I, infection: true}
    - {from: I, to: R, rate: gamma*I}
    - {from: I, to: D, rate: alpha*I}
  initial: {S: 1 - I, I: 0.005, R: 0, D: 0}
until: 300
shares: true
theory: outbreak
box: {beta: [0.03, 0.6], alpha: [0.01, 0.1]}
equal: [alpha, gamma]
zero: alpha
let: {escaped: -lambertw(-R0*S*exp(-R0))/R0}
reproduction: beta*S/(gamma + alpha)
thresholds: {beta: gamma + alpha}
disease_free: {S: 1}
forms:
  limit(S): escaped
  limit(D): alpha*(1 - escaped)/(gamma + alpha)
  peak(I): piecewise(1 - (1 + log(R0*S))/R0, R0*S > 1, I)
