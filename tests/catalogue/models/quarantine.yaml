source: The model is after Hethcote, Ma and Liao (2002); the forms were derived again in this notation.
model:
  name: SIQR
  states: [S, I, Q, R]
  infected: [I, Q]
  parameters: {A: 20, beta: 0.0008, gamma: 0.1, delta: 0.15, eps: 0.2, alpha: 0.01, mu: 0.02}
  flows:
    - {to: S, rate: A}
    - {from: S, to: I, rate: beta*S*I, infection: true}
    - {from: I, to: Q, rate: delta*I}
    - {from: I, to: R, rate: gamma*I}
    - {from: Q, to: R, rate: eps*Q}
    - {from: I, rate: alpha*I}
    - {from: Q, rate: alpha*Q}
    - {from: S, rate: mu*S}
    - {from: I, rate: mu*I}
    - {from: Q, rate: mu*Q}
    - {from: R, rate: mu*R}
  initial: {S: 1000 - I, I: 5, Q: 0, R: 0}
until: 400
theory: threshold
box: {beta: [0.0001, 0.001], delta: [0.02, 0.9]}
equal: [eps, gamma]
zero: alpha
reproduction: beta*S/(gamma + delta + alpha + mu)
thresholds: {delta: beta*A/mu - gamma - alpha - mu}
disease_free: {S: A/mu}
endemic:
  S: A/(mu*R0)
  I: mu*(R0 - 1)/beta
  Q: delta*I_end/(eps + alpha + mu)
  R: (gamma*I_end + eps*Q_end)/mu
