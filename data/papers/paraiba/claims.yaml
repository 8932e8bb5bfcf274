notation:
  si:
    symbols: [N]
    let: {S: N*s, I: N*i, s0: start(s), i0: start(i)}
    points: {free: {s: 1, i: 0}, infected: {s: 0, i: 1}}
  sis:
    symbols: [N]
    let: {S: N*s, I: N*i, i0: start(i), R0: alpha/beta}
    points: {P1: {s: 1, i: 0}, P2: {s: beta/alpha, i: 1 - beta/alpha}}
  sir:
    symbols: [N]
    let: {I: N*i, s0: start(s)}
    points:
      axis: {s: s, i: 0, r: 1 - s}
      everyone_recovered: {s: 0, i: 0, r: 1}
  three_dose:
    let:
      R0: alpha/(pi + delta + gamma)
      T: -f1 - 6*pi - f2 - tau1 - f3 - tau2 - eta + alpha - delta - gamma - beta
      D: >-
        (alpha - delta - gamma - pi)*(-pi^5 - pi^4*beta - pi^4*eta - pi^4*f1 - pi^4*f2 - pi^4*f3 -
        pi^4*tau1 - pi^4*tau2 - pi^3*beta*eta - pi^3*beta*f1 - pi^3*beta*f2 - pi^3*beta*f3 -
        pi^3*beta*tau1 - pi^3*beta*tau2 - pi^3*eta*f1 - pi^3*eta*f2 - pi^3*eta*f3 - pi^3*eta*tau1 -
        pi^3*eta*tau2 - pi^3*f1*f2 - pi^3*f1*f3 - pi^3*f1*tau2 - pi^3*f2*f3 - pi^3*f2*tau2 -
        pi^3*f3*tau1 - pi^3*tau1*tau2 - pi^2*beta*eta*f1 - pi^2*beta*eta*f2 - pi^2*beta*eta*f3 -
        pi^2*beta*eta*tau1 - pi^2*beta*eta*tau2 - pi^2*beta*f1*f2 - pi^2*beta*f1*f3 -
        pi^2*beta*f1*tau2 - pi^2*beta*f2*f3 - pi^2*beta*f2*tau2 - pi^2*beta*f3*tau1 -
        pi^2*beta*tau1*tau2 - pi^2*eta*f1*f2 - pi^2*eta*f1*f3 - pi^2*eta*f1*tau2 - pi^2*eta*f2*f3 -
        pi^2*eta*f2*tau2 - pi^2*eta*f3*tau1 - pi^2*eta*tau1*tau2 - pi^2*f1*f2*f3 - pi*beta*eta*f1*f2
        - pi*beta*eta*f1*f3 - pi*beta*eta*f1*tau2 - pi*beta*eta*f2*f3 - pi*beta*eta*f2*tau2 -
        pi*beta*eta*f3*tau1 - pi*beta*eta*tau1*tau2 - pi*beta*f1*f2*f3 - pi*eta*f1*f2*f3)
      Delta: T^2 - 4*D
    points:
      E0: {S: 1, V1: 0, V2: 0, V3: 0, I: 0, R: 0}

claims:
  # Section 3.3: the reproduction number
  eq3_2:
    where: Equation 3.2
    statement: R0 is the contact rate over the sum of the death and recovery rates.
    scenario: no_vaccine
    measure: reproduction_number()
    substitute: {f1: 0, delta: 0, pi: mu}
    formula: alpha/(mu + gamma)
    note: >-
      Checked on the model of chapter 4, with no vaccine and no deaths from the disease. Its α and γ
      are the λ and β of this equation.
  threshold-endemic:
    where: Section 3.3, item a
    statement: At R0 = 1 there is an endemic equilibrium.
    scenario: sis_endemic
    holds: when(alpha, beta, endemic_equilibria()) > 0
    expect: contradicted
    finding:
      kind: reasoning
      instead: >-
        At R0 = 1 the endemic state of SIS merges with the disease-free one, and the infection
        slowly dies out. An endemic state needs R0 above one.
      conclusion: "Unaffected: no later result uses the borderline case."

  # Section 3.4.1: SI
  eq3_7:
    where: Equation 3.7
    statement: SI conserves the population.
    scenario: si
    measure: rate(s + i)
    formula: 0
  eq3_9:
    where: Equations 3.5 and 3.9
    statement: The SI system in shares is the one in head counts, divided by N.
    scenario: si
    measure: [rate(S), rate(I)]
    formula: [-alpha*(S/N)*I, alpha*(S/N)*I]
  si-equilibria:
    where: Section 3.4.1
    statement: The equilibria of SI are (1, 0) and (0, 1).
    scenario: si
    holds: exists(free) and exists(infected) and only(free, infected)
  eq3_12:
    where: Equation 3.12
    statement: The infected of SI follow this logistic curve.
    figure: fig3_7
    measure: solution(i)
    substitute: {s: 1 - i}
    formula: i0/(i0 + exp(-alpha*t)*(1 - i0))
  eq3_13:
    where: Equation 3.13
    statement: The susceptible of SI follow this curve.
    figure: fig3_7
    measure: solution(s)
    substitute: {i: 1 - s}
    formula: s0/((1 - s)*exp(alpha*t) + s0)
    expect: contradicted
    finding:
      kind: notation
      instead: The s in the denominator should be s0. The solution is then one minus equation 3.12.
      conclusion: Unaffected.
  fig3_5-stability:
    where: Figure 3.5
    statement: "The susceptible always fall: s = 0 is stable and s = 1 unstable."
    figure: fig3_5
    for_all: {alpha: [0.01, 2], i: [0.001, 0.999]}
    holds: rate(s) < 0 and stable(infected) and unstable(free)
  fig3_6-attracts:
    where: Figure 3.6
    statement: However little infection there is at first, it comes to take in everyone.
    figure: fig3_6
    for_all: {alpha: [0.01, 2], i: [1e-09, 0.999]}
    holds: rate(i) > 0 and reaches(infected)
  fig3_7-course:
    where: Figure 3.7
    statement: The infected grow and the susceptible fall, until the whole population is infected.
    figure: fig3_7
    holds: lowest(rate(i)) > 0 and lowest(-rate(s)) > 0 and reaches(infected)

  # Section 3.4.2: SIS
  eq3_15:
    where: Equations 3.14 and 3.15
    statement: The SIS system in shares is the one in head counts, divided by N.
    scenario: sis_endemic
    measure: [rate(S), rate(I)]
    formula: [-alpha*(S/N)*I + beta*I, alpha*(S/N)*I - beta*I]
  sis-equilibria:
    where: Section 3.4.2
    statement: The equilibria of SIS are P1 = (1, 0) and P2 = (β/α, 1 − β/α).
    figure: fig3_9
    measure: [state(disease_free), state(endemic)]
    formula: [1, 0, beta/alpha, 1 - beta/alpha]
  sis-R0:
    where: Section 3.4.2
    statement: The reproduction number of SIS is α/β.
    scenario: sis_endemic
    measure: reproduction_number()
    formula: alpha/beta
  sis-spreads:
    where: Section 3.4.2
    statement: >-
      If R0 > 1 and there is any infection, the infected increase and the susceptible decrease.
    scenario: sis_endemic
    for_all: {alpha: [0.1, 2], beta: [0.1, 2], i: [0.01, 0.99]}
    given: R0 > 1
    holds: rate(i) > 0 and rate(s) < 0
    expect: contradicted
    finding:
      kind: reasoning
      instead: >-
        That holds only while i is below the endemic level 1 − β/α. Above it the infected decrease,
        as the analysis of equation 3.17 goes on to show.
      conclusion: "Unaffected: with R0 above one the infection persists."
  sis-fades:
    where: Section 3.4.2
    statement: >-
      If R0 < 1 and there is any infection, the infected decrease and the susceptible increase.
    scenario: sis_endemic
    for_all: {alpha: [0.1, 2], beta: [0.1, 2], i: [0.01, 0.99]}
    given: R0 < 1
    holds: rate(i) < 0 and rate(s) > 0
  sis-reduced:
    where: Section 3.4.2
    statement: SIS reduces to one logistic equation for i.
    scenario: sis_endemic
    measure: rate(i)
    substitute: {s: 1 - i}
    formula: alpha*i*((1 - beta/alpha) - i)
  eq3_16:
    where: Equation 3.16
    statement: The infected of SIS follow this curve.
    figure: fig3_10
    measure: solution(i)
    substitute: {s: 1 - i}
    formula: (alpha - beta)/(alpha + ((alpha - beta)/i0 - alpha)*exp(-(alpha - beta)*t))
  eq3_16-excluded:
    where: Section 3.4.2, after equation 3.16
    statement: The start i0 = 1 − β/α must be excluded, lest i(t) be zero.
    scenario: sis_endemic
    holds: when(i, 1 - beta/alpha, final(i)) == 0
    expect: contradicted
    finding:
      kind: reasoning
      instead: >-
        From that start i stays at 1 − β/α, and equation 3.16 says so too. No exclusion is needed.
      conclusion: Unaffected.
  sis-limit:
    where: Section 3.4.2
    statement: If α > β, the infected tend to 1 − β/α.
    scenario: sis_endemic
    for_all: {alpha: [0.1, 2], beta: [0.1, 2], i: [0.01, 0.99]}
    given: alpha > 1.05*beta
    holds: reaches(P2)
    note: We keep 5% clear of the threshold, where convergence is too slow to observe.
  eq3_17:
    where: Equation 3.17
    statement: The infected grow when s is above β/α, and fall when it is below.
    figure: fig3_9
    for_all: {alpha: [0.1, 2], beta: [0.1, 2], i: [0.01, 0.99]}
    holds: rate(i)*(s - beta/alpha) > 0 and rate(s)*(s - beta/alpha) < 0
  fig3_9-stability:
    where: Figure 3.9
    statement: If α > β, P2 is asymptotically stable and P1 is unstable.
    figure: fig3_9
    for_all: {alpha: [0.1, 2], beta: [0.1, 2]}
    given: alpha > beta
    holds: stable(P2) and unstable(P1)
  fig3_10-course:
    where: Figure 3.10
    statement: The infected increase, and settle at a constant level.
    figure: fig3_10
    holds: final(i) > start(i) and reaches(P2)
  fig3_11-course:
    where: Figure 3.11
    statement: The infected decrease until the disease is gone.
    figure: fig3_11
    holds: peak(rate(i)) < 0 and reaches(P1)
  fig3_11-stability:
    where: Section 3.4.2
    statement: If α < β, the disease-free point is stable and the endemic one unstable.
    figure: fig3_11
    for_all: {alpha: [0.1, 2], beta: [0.1, 2]}
    given: alpha < beta
    holds: stable(P1) and unstable(P2)
    note: The unstable point has a negative share of infected, so it is no state of a population.

  # Section 3.4.3: SIR
  eq3_21:
    where: Equation 3.21
    statement: The SIR system in shares has this equation for i.
    scenario: sir_fading
    measure: rate(i)
    formula: alpha*s*i - beta*I
    expect: contradicted
    finding:
      kind: notation
      instead: >-
        The last term should have the share i, not the head count I. The equations that follow use
        i.
      conclusion: Unaffected.
  sir-conserved:
    where: Section 3.4.3
    statement: SIR conserves the population.
    scenario: sir_fading
    measure: rate(s + i + r)
    formula: 0
  eq3_22:
    where: Equation 3.22
    statement: The infected grow at first exactly when s0 is above β/α.
    scenario: sir_fading
    for_all: {alpha: [0.1, 2], beta: [0.1, 2], i: [0.01, 0.99]}
    holds: rate(i)*(s0 - beta/alpha) > 0
  sir-R0:
    where: Section 3.4.3
    statement: The reproduction number of SIR is α/β.
    scenario: sir_fading
    measure: reproduction_number()
    formula: alpha/beta
  eq3_23:
    where: Equation 3.23
    statement: The slope of an orbit in the plane of s and i.
    figure: fig3_13
    measure: rate(i)/rate(s)
    formula: beta/(alpha*s) - 1
  eq3_25:
    where: Equations 3.24 and 3.25
    statement: The orbit from a start with nobody recovered.
    figure: fig3_13
    scenario: sir_fading
    measure: solution(i)
    formula: -s + 1 + beta/alpha*log(s/s0)
  sir-threshold:
    where: Section 3.4.3
    statement: There is no epidemic unless β/α is below one.
    scenario: sir_fading
    for_all: {alpha: [0.1, 2], beta: [0.1, 2], i: [0.01, 0.99]}
    given: beta/alpha >= 1
    holds: peak(i) == start(i)
  sir-axis:
    where: Equations 3.26 and 3.27
    statement: Every state without infection is an equilibrium, and no state with infection is.
    figure: fig3_13
    for_all: {alpha: [0.1, 2], beta: [0.1, 2], i: [0.01, 0.99], s: [0, 1]}
    holds: exists(axis) and rate(r) > 0
    note: With any infection the recovered increase, so the state is not at rest.
  sir-jacobian:
    where: Section 3.4.3
    statement: The Jacobian in the plane of s and i.
    scenario: sir_fading
    measure: jacobian()
    substitute: {r: 1 - s - i}
    formula: [-alpha*i, -alpha*s, alpha*i, alpha*s - beta]
  sir-trace:
    where: Section 3.4.3
    statement: On the axis of equilibria the trace is αs − β and the determinant zero.
    scenario: sir_fading
    measure: [trace(axis), determinant(axis)]
    substitute: {r: 1 - s - i}
    formula: [alpha*s - beta, 0]
  sir-eigenvalues:
    where: Section 3.4.3
    statement: On that axis the eigenvalues are αs − β and zero.
    scenario: sir_fading
    measure: eigenvalues(axis)
    substitute: {r: 1 - s - i}
    formula: [alpha*s - beta, 0]
  sir-axis-stability:
    where: Section 3.4.3
    statement: A point of the axis repels when αs/β is above one, and does not when it is below.
    figure: fig3_13
    for_all: {alpha: [0.1, 2], beta: [0.1, 2], s: [0, 1]}
    holds: alpha*s > beta and unstable(axis) or alpha*s < beta and growth_rate(axis) == 0
  sir-slope:
    where: Section 3.4.3, before Figure 3.13
    statement: The slope of an orbit, as written out again for its sign.
    figure: fig3_13
    measure: rate(i)/rate(s)
    formula: (alpha*s*i - beta*s*i)/(-alpha*s*i)
    expect: contradicted
    finding:
      kind: notation
      instead: The numerator should be αsi − βi, as in equation 3.23.
      conclusion: "Unaffected: the signs that are drawn from it are right."
  eq3_28:
    where: Equation 3.28
    statement: The slope of an orbit in the plane of r and s.
    scenario: sir_fading
    measure: rate(s)/rate(r)
    formula: -alpha*s/beta
  eq3_29:
    where: Equation 3.29
    statement: The susceptible as a function of the recovered.
    scenario: sir_fading
    measure: solution(s)
    formula: s0*exp(-alpha/beta*r)
  eq3_29-bound:
    where: Equation 3.29
    statement: The susceptible never fall below s0 exp(−α/β).
    scenario: sir_fading
    for_all: {alpha: [0.1, 2], beta: [0.1, 2], i: [0.01, 0.99]}
    holds: lowest(s) >= s0*exp(-alpha/beta)
  eq3_29-inverse:
    where: Section 3.4.3, after equation 3.29
    statement: The recovered as a function of the susceptible.
    scenario: sir_fading
    measure: solution(r)
    formula: beta/alpha*log(s0/s)
  eq3_33:
    where: Equations 3.32 and 3.33
    statement: In the plane of s and r, the equilibrium is the point (0, 1).
    scenario: sir_fading
    holds: only(everyone_recovered)
    expect: contradicted
    finding:
      kind: reasoning
      instead: >-
        Both equations hold on the whole line s + r = 1. The point (0, 1) is only one end of it.
      conclusion: This step leads to the next finding.
  sr-jacobian:
    where: Section 3.4.3
    statement: The Jacobian in the plane of s and r.
    scenario: sir_fading
    measure: jacobian()
    substitute: {i: 1 - s - r}
    formula: [-alpha + 2*alpha*s + alpha*r, alpha*s, -beta, -beta]
  sr-eigenvalues:
    where: Section 3.4.3
    statement: At (0, 1) the eigenvalues are −β and zero.
    scenario: sir_fading
    measure: eigenvalues(everyone_recovered)
    substitute: {i: 1 - s - r}
    formula: [-beta, 0]
  sir-monotone:
    where: Section 3.4.3
    statement: The susceptible never increase, and the recovered never decrease.
    scenario: sir_fading
    for_all: {alpha: [0.1, 2], beta: [0.1, 2], i: [0.01, 0.99]}
    holds: rate(s) <= 0 and rate(r) >= 0
  sir-limit:
    where: Section 3.4.3
    statement: In every SIR run the susceptible tend to zero and the recovered to one.
    figure: fig3_14
    for_all: {alpha: [0.1, 2], beta: [0.1, 2], i: [0.01, 0.99]}
    holds: reaches(everyone_recovered)
    expect: contradicted
    finding:
      kind: result
      instead: >-
        Some people are never infected, as the dissertation's own bound in equation 3.29 shows. In
        the run of Figure 3.14, {{ limit(s) }} of the population stays susceptible.
      conclusion: The epidemic does end, but for lack of infected people, not of susceptible ones.
      headline: An SIR epidemic does not infect everyone.
  fig3_14-course:
    where: Figure 3.14
    statement: R0 is below one, and the disease dies out.
    figure: fig3_14
    holds: reproduction_number() < 1 and peak(i) == start(i) and limit(i) == 0
  fig3_15-epidemic:
    where: Figure 3.15
    statement: R0 is above one, and there is an epidemic.
    figure: fig3_15
    holds: reproduction_number() > 1 and peak(i) > start(i)
  fig3_15-endemic:
    where: Figure 3.15
    statement: The run shows an endemic equilibrium.
    figure: fig3_15
    holds: endemic_equilibria() > 0 or limit(i) != 0
    expect: contradicted
    finding:
      kind: result
      instead: >-
        SIR without births has no endemic equilibrium, as the same section proves. Recovery is slow,
        so the infection lingers: it is still {{ at(i, 50) }} at t = 50, on its way to zero.
      conclusion: The figure shows an epidemic, which the text also calls it.

  # Sections 4.1 to 4.4: the three-dose model
  constant-population:
    where: Section 4.1
    statement: The six compartments always add up to one.
    figure: fig4_1
    scenario: booster
    measure: rate(S + V1 + V2 + V3 + I + R)
    substitute: {pi: mu, R: 1 - S - V1 - V2 - V3 - I}
    formula: 0
    expect: contradicted
    finding:
      kind: result
      instead: >-
        Deaths from the disease are not replaced, so the total falls whenever δ and I are positive.
        With no vaccine it ends at {{ under(no_vaccine, final(1 - shortfall)) }}.
      conclusion: The runs stand, with their values read as shares of the initial population.
  positivity-boundary:
    where: Theorem 4.2.1
    statement: An empty compartment cannot decrease.
    scenario: booster
    for_all:
      alpha: [0.01, 1]
      f1: [0, 1]
      f2: [0, 1]
      f3: [0, 1]
      tau1: [0, 1]
      tau2: [0, 1]
      eta: [0, 1]
      beta: [0.001, 0.05]
      gamma: [0.001, 0.5]
      delta: [0, 0.05]
      S: [0, 0.2]
      V1: [0, 0.2]
      V2: [0, 0.2]
      V3: [0, 0.2]
      I: [0, 0.2]
      R: [0, 0.2]
    holds: >-
      when(S, 0, rate(S)) > 0 and when(V1, 0, rate(V1)) >= 0 and when(V2, 0, rate(V2)) >= 0 and
      when(V3, 0, rate(V3)) >= 0 and when(I, 0, rate(I)) >= 0 and when(R, 0, rate(R)) >= 0
  positivity:
    where: Theorem 4.2.1
    statement: No compartment ever becomes negative.
    scenario: booster
    for_all:
      alpha: [0.01, 1]
      f1: [0, 1]
      f2: [0, 1]
      f3: [0, 1]
      tau1: [0, 1]
      tau2: [0, 1]
      eta: [0, 1]
      beta: [0.001, 0.05]
      gamma: [0.001, 0.5]
      delta: [0, 0.05]
      S: [0, 0.2]
      V1: [0, 0.2]
      V2: [0, 0.2]
      V3: [0, 0.2]
      I: [0, 0.2]
      R: [0, 0.2]
    holds: lowest(S) > 0 and lowest(min(V1, V2, V3, I, R)) >= 0
    note: We read "positive" as not negative, since a run with no infection keeps I at zero.
  positivity-proof:
    where: Proof of Theorem 4.2.1
    statement: When I is zero, its derivative is αS.
    scenario: booster
    measure: rate(I)
    substitute: {I: 0}
    formula: alpha*S
    expect: contradicted
    finding:
      kind: notation
      instead: The derivative is zero there, since every term has a factor I.
      conclusion: "Unaffected: the proof needs only that it is not negative."
  eq4_2:
    where: Equation 4.2
    statement: In a wholly susceptible population, R0 is α/(π + δ + γ).
    scenario: booster
    measure: reproduction_number()
    substitute: {f1: 0, pi: mu}
    formula: alpha/(pi + delta + gamma)
  eq4_9:
    where: Equation 4.9
    statement: E0 = (1, 0, 0, 0, 0, 0) is the disease-free equilibrium.
    scenario: booster
    measure: rates(E0)
    substitute: {pi: mu}
    formula: [0, 0, 0, 0, 0, 0]
    expect: contradicted
    finding:
      kind: result
      instead: >-
        E0 is at rest only when f1 = 0. With vaccination the susceptible leave it at once. Under the
        booster scenario the true disease-free state has S = {{ value(S, disease_free) }}.
      conclusion: >-
        The stability analysis describes the model without vaccination only. The simulations are
        unaffected.
      headline: E0 is not an equilibrium once anyone is vaccinated.
  jacobian:
    where: Section 4.4
    statement: The Jacobian of the system.
    scenario: booster
    measure: jacobian()
    formula: [
      -I*alpha - f1 - pi, tau1, tau2, 0, -alpha*S, beta,
      f1, -pi - f2 - tau1, 0, 0, 0, 0,
      0, f2, -pi - f3 - tau2, 0, 0, 0,
      0, 0, f3, -pi - eta, 0, 0,
      alpha*I, 0, 0, 0, alpha*S - delta - gamma - pi, 0,
      0, 0, 0, eta, gamma, -pi - beta,
    ]
  jacobian-E0:
    where: Section 4.4
    statement: The Jacobian at E0.
    scenario: booster
    measure: jacobian(E0)
    formula: [
      -f1 - pi, tau1, tau2, 0, -alpha, beta,
      f1, -pi - f2 - tau1, 0, 0, 0, 0,
      0, f2, -pi - f3 - tau2, 0, 0, 0,
      0, 0, f3, -pi - eta, 0, 0,
      0, 0, 0, 0, alpha - delta - gamma - pi, 0,
      0, 0, 0, eta, gamma, -pi - beta,
    ]
  eq4_10:
    where: Equation 4.10
    statement: The trace of the Jacobian at E0.
    scenario: booster
    measure: trace(E0)
    formula: T
  eq4_11:
    where: Equation 4.11
    statement: The determinant of the Jacobian at E0.
    scenario: booster
    measure: determinant(E0)
    formula: D
  eq4_12:
    where: Equations 4.12 to 4.14
    statement: The eigenvalues at E0 are the two roots of λ² − Tλ + D.
    scenario: booster
    holds: >-
      eigenvalue_gap(E0, (T + sqrt(Delta))/2) == 0 and eigenvalue_gap(E0, (T - sqrt(Delta))/2) == 0
    expect: contradicted
    finding:
      kind: reasoning
      instead: >-
        That formula is for a 2 × 2 matrix, and this one is 6 × 6. Under the booster scenario the
        roots are {{ (T + sqrt(Delta))/2 }} and {{ (T - sqrt(Delta))/2 }}, and neither is an
        eigenvalue. The largest eigenvalue is α − π − δ − γ = {{ growth_rate(E0) }}.
      conclusion: >-
        Without vaccination the conclusion is right all the same, since that eigenvalue changes sign
        at R0 = 1.
      headline: The 2 × 2 trace–determinant test is applied to a 6 × 6 Jacobian.
  discriminant:
    where: Section 4.4
    statement: The discriminant T² − 4D is positive.
    scenario: booster
    for_all:
      alpha: [0.01, 1]
      f1: [0, 1]
      f2: [0, 1]
      f3: [0, 1]
      tau1: [0, 1]
      tau2: [0, 1]
      eta: [0, 1]
      beta: [0.001, 0.05]
      gamma: [0.001, 0.5]
      delta: [0, 0.05]
    holds: trace(E0)^2 - 4*determinant(E0) > 0
  signs-above:
    where: Section 4.4, case 1
    statement: If R0 > 1, the determinant at E0 is negative.
    scenario: booster
    for_all:
      alpha: [0.01, 1]
      f1: [0, 1]
      f2: [0, 1]
      f3: [0, 1]
      tau1: [0, 1]
      tau2: [0, 1]
      eta: [0, 1]
      beta: [0.001, 0.05]
      gamma: [0.001, 0.5]
      delta: [0, 0.05]
    given: R0 > 1
    holds: determinant(E0) < 0
  signs-below:
    where: Section 4.4, case 2
    statement: If R0 < 1, the determinant at E0 is positive and the trace negative.
    scenario: booster
    for_all:
      alpha: [0.01, 1]
      f1: [0, 1]
      f2: [0, 1]
      f3: [0, 1]
      tau1: [0, 1]
      tau2: [0, 1]
      eta: [0, 1]
      beta: [0.001, 0.05]
      gamma: [0.001, 0.5]
      delta: [0, 0.05]
    given: R0 < 1
    holds: determinant(E0) > 0 and trace(E0) < 0
  R0-spreads:
    where: Sections 4.3 and 4.4, case 1
    statement: If R0 > 1, the disease-free state is unstable and the disease spreads.
    figure: fig4_6
    for_all:
      alpha: [0.01, 1]
      f1: [0, 1]
      f2: [0, 1]
      f3: [0, 1]
      tau1: [0, 1]
      tau2: [0, 1]
      eta: [0, 1]
      beta: [0.001, 0.05]
      gamma: [0.001, 0.5]
      delta: [0, 0.05]
    given: R0 > 1
    holds: unstable(disease_free)
    expect: contradicted
    finding:
      kind: result
      instead: >-
        In Figure 4.6 this R0 is {{ R0 }}, yet the disease dies out. The threshold is the
        reproduction number at the true disease-free state, which there is {{ reproduction_number()
        }}.
      conclusion: >-
        The conclusion that vaccination can eliminate the disease survives. The printed R0 cannot
        show it, since no dose rate appears in it.
      headline: The printed R0 is not the threshold of the model with vaccination.
  R0-dies-out:
    where: Section 4.4, case 2
    statement: If R0 < 1, the disease-free state is stable and the disease dies out.
    scenario: booster
    for_all:
      alpha: [0.01, 1]
      f1: [0, 1]
      f2: [0, 1]
      f3: [0, 1]
      tau1: [0, 1]
      tau2: [0, 1]
      eta: [0, 1]
      beta: [0.001, 0.05]
      gamma: [0.001, 0.5]
      delta: [0, 0.05]
    given: R0 < 1
    holds: stable(disease_free) and reaches(disease_free)
  R0-reaches-E0:
    where: Section 4.4, case 2
    statement: If R0 < 1, runs settle at E0.
    scenario: booster
    for_all:
      alpha: [0.01, 1]
      f1: [0, 1]
      f2: [0, 1]
      f3: [0, 1]
      tau1: [0, 1]
      tau2: [0, 1]
      eta: [0, 1]
      beta: [0.001, 0.05]
      gamma: [0.001, 0.5]
      delta: [0, 0.05]
    given: R0 < 1
    holds: reaches(E0)
    expect: contradicted
    finding:
      kind: result
      instead: >-
        They settle at the true disease-free state, in which part of the population is vaccinated.
      conclusion: The disease does die out.
  endemic-needs-R0:
    where: Section 4.4
    statement: An endemic equilibrium needs R0 > 1.
    scenario: booster
    for_all:
      alpha: [0.01, 1]
      f1: [0, 1]
      f2: [0, 1]
      f3: [0, 1]
      tau1: [0, 1]
      tau2: [0, 1]
      eta: [0, 1]
      beta: [0.001, 0.05]
      gamma: [0.001, 0.5]
      delta: [0, 0.05]
    given: R0 <= 1
    holds: endemic_equilibria() == 0

  # The five scenarios of section 4.5
  fig4_2-infected:
    where: Section 4.5, Figure 4.2
    statement: With no vaccine, about 30% end infected.
    figure: fig4_2
    measure: final(I)
    reading: 0.3
  fig4_2-susceptible:
    where: Section 4.5, Figure 4.2
    statement: With no vaccine, about 10% end susceptible.
    figure: fig4_2
    measure: final(S)
    reading: 0.1
  fig4_2-recovered:
    where: Section 4.5, Figure 4.2
    statement: With no vaccine, about 10% end recovered.
    figure: fig4_2
    measure: final(R)
    reading: 0.1
  fig4_2-rest:
    where: Section 4.5, Figure 4.2
    statement: With no vaccine, about 50% are in none of the three plotted classes.
    figure: fig4_2
    measure: final(1 - S - I - R)
    reading: 0.5
  fig4_2-deaths:
    where: Section 4.5, Figure 4.2
    statement: With no vaccine, about 50% of the population has died of COVID-19.
    figure: fig4_2
    measure: total(delta*I)
    reading: 0.5
    expect: contradicted
    finding:
      kind: result
      instead: >-
        The missing half is the population shortfall, {{ final(shortfall) }}. Deaths from COVID-19
        add up to {{ total(delta*I) }} times the initial population over the run, because births
        keep refilling it.
      conclusion: The case for vaccination survives, and is stronger than stated.
      headline: >-
        The "50% dead" is the fall in population. The model's COVID-19 deaths come to {{
        total(delta*I) }} times the initial population.
  fig4_2-turn:
    where: Section 4.5, Figure 4.2
    statement: The recovered rise and then decline, while the susceptible climb back from their low.
    figure: fig4_2
    holds: peak(R) > final(R) > start(R) and lowest(S) < final(S)
  fig4_3-infected:
    where: Section 4.5, Figure 4.3
    statement: With one dose, a little over 20% end infected.
    figure: fig4_3
    measure: final(I)
    little_over: 0.2
    expect: approximate
    finding:
      kind: reading
      instead: The run ends at {{ final(I) }}, a little under the reading.
      conclusion: "Unaffected: one dose lowers the infection and does not contain it."
  fig4_3-recovered:
    where: Section 4.5, Figure 4.3
    statement: With one dose, 18% end recovered.
    figure: fig4_3
    measure: final(R)
    reading: 0.18
  fig4_3-susceptible:
    where: Section 4.5, Figure 4.3
    statement: With one dose, 12% end susceptible.
    figure: fig4_3
    measure: final(S)
    reading: 0.12
  fig4_3-rest:
    where: Section 4.5, Figure 4.3
    statement: With one dose, the other 50% are vaccinated or dead.
    figure: fig4_3
    measure: final(1 - S - I - R)
    reading: 0.5
  fig4_3-gain:
    where: Section 4.5, Figure 4.3
    statement: One dose leaves more susceptible and more recovered than no vaccine.
    figure: fig4_3
    holds: final(S) > under(no_vaccine, final(S)) and final(R) > under(no_vaccine, final(R))
  fig4_3-dominant:
    where: Section 4.5, Figure 4.3
    statement: With one dose, the infected still outnumber the susceptible and the recovered.
    figure: fig4_3
    holds: final(I) > final(S) and final(I) > final(R)
  fig4_4-infected:
    where: Section 4.5, Figure 4.4
    statement: With two doses, about 12% end infected.
    figure: fig4_4
    measure: final(I)
    reading: 0.12
  fig4_4-susceptible:
    where: Section 4.5, Figure 4.4
    statement: With two doses, about 15% end susceptible.
    figure: fig4_4
    measure: final(S)
    reading: 0.15
  fig4_4-recovered:
    where: Section 4.5, Figure 4.4
    statement: With two doses, about 15% end recovered.
    figure: fig4_4
    measure: final(R)
    reading: 0.15
  fig4_4-first-below:
    where: Section 4.5, Figure 4.4
    statement: >-
      Two doses are the first scenario with the infected below both the susceptible and the
      recovered.
    figure: fig4_4
    holds: >-
      final(I - min(S, R)) < 0 < under(one_dose, final(I - min(S, R))) and under(no_vaccine, final(I
      - min(S, R))) > 0
  fig4_5-infected:
    where: Section 4.5, Figure 4.5
    statement: With the booster, less than 5% end infected.
    figure: fig4_5
    holds: final(I) < 0.05
  fig4_5-recovered:
    where: Section 4.5, Figure 4.5
    statement: With the booster, about 30% end recovered.
    figure: fig4_5
    measure: final(R)
    reading: 0.3
  fig4_5-susceptible:
    where: Section 4.5, Figure 4.5
    statement: With the booster, close to 20% end susceptible.
    figure: fig4_5
    measure: final(S)
    reading: 0.2
  fig4_6-infected:
    where: Section 4.5, Figure 4.6
    statement: With a wide booster, the infected reach zero.
    figure: fig4_6
    measure: final(I)
    reading: 0
  fig4_6-eliminated:
    where: Section 4.5, Figure 4.6
    statement: With a wide booster, the disease is eliminated.
    figure: fig4_6
    holds: reaches(disease_free)
  fig4_6-recovered:
    where: Section 4.5, Figure 4.6
    statement: With a wide booster, almost 90% end recovered.
    figure: fig4_6
    measure: final(R)
    almost: 0.9
  fig4_6-susceptible:
    where: Section 4.5, Figure 4.6
    statement: With a wide booster, a little over 5% end susceptible.
    figure: fig4_6
    measure: final(S)
    little_over: 0.05
    expect: approximate
    finding:
      kind: reading
      instead: The run ends at {{ final(S) }}, a little under the reading.
      conclusion: "Unaffected: the disease is eliminated."
  fig4_6-rest:
    where: Section 4.5, Figure 4.6
    statement: With a wide booster, the other 5% are being vaccinated or have died.
    figure: fig4_6
    measure: final(1 - S - I - R)
    reading: 0.05
    expect: approximate
    finding:
      kind: reading
      instead: >-
        The rest is {{ final(1 - S - I - R) }}. The dissertation obtains it by subtracting two
        readings that are each a little high.
      conclusion: "Unaffected: the disease is eliminated."
  doses-lower-infection:
    where: Chapter 5
    statement: The infected fall with each further step of vaccination.
    figure: doses
    holds: >-
      final(I) > under(one_dose, final(I)) > under(two_doses, final(I)) > under(booster, final(I)) >
      under(wide_booster, final(I))
    note: >-
      Each step up to the booster also raises the recovery rate γ, so the fall is not due to the
      doses alone.
  vaccine-needed:
    where: Section 4.5, Figure 4.2
    statement: With no vaccine, the disease is not contained.
    figure: fig4_2
    holds: stable(endemic) and reaches(endemic)
  one-dose-insufficient:
    where: Section 4.5, Figure 4.3
    statement: One dose does not contain the disease.
    figure: fig4_3
    holds: stable(endemic) and reaches(endemic)
  two-doses-insufficient:
    where: Section 4.5, Figure 4.4
    statement: Two doses do not eradicate the disease.
    figure: fig4_4
    holds: stable(endemic) and reaches(endemic)
  least-coverage:
    where: Section 4.5
    statement: There is a least vaccine coverage that contains the disease.
    figure: fig4_6
    holds: 0.0155 < threshold(f3, 0, 1) < 0.8
    note: It lies between the booster rates of Figures 4.5 and 4.6.
  coverage:
    where: Tables 4.4 to 4.6
    statement: The values of f1, f2 and f3 are Paraíba's coverage with each dose.
    figure: fig4_5
    untestable: >-
      The dashboard's figures for that day are not given. A caveat applies in any case: these are
      shares of the population, and the equations use them as rates per day. At f1 = {{ f1 }}, a
      susceptible person waits about a day for a first dose.

answers:
  disease-free:
    question: What is the true disease-free state?
    answer: >-
      Each class is a fixed multiple of the susceptible: V1, V2, V3 and R are a₁, a₂, a₃ and a₄
      times S₀. Under the booster scenario S₀ is {{ S0 }}.
    scenario: booster
    let:
      a1: f1/(pi + f2 + tau1)
      a2: a1*f2/(pi + f3 + tau2)
      a3: a2*f3/(pi + eta)
      a4: a3*eta/(pi + beta)
      S0: mu/(pi*(1 + a1 + a2 + a3 + a4))
    check:
      value(S, disease_free): S0
      value(V1, disease_free): a1*S0
      value(V2, disease_free): a2*S0
      value(V3, disease_free): a3*S0
      value(R, disease_free): a4*S0
  reproduction-number:
    question: What is the reproduction number under vaccination?
    answer: >-
      It is the printed R0 times S₀. It comes to {{ under(no_vaccine, reproduction_number()) }}
      with no vaccine, {{ under(one_dose, reproduction_number()) }} with one dose,
      {{ under(two_doses, reproduction_number()) }} with two, {{ reproduction_number() }} with the
      booster and {{ under(wide_booster, reproduction_number()) }} with the wide booster.
    scenario: booster
    let:
      R_v: alpha*S0/(pi + delta + gamma)
    check:
      reproduction_number(): R_v
  endemic:
    question: What is the endemic state?
    answer: >-
      It exists exactly when that number is above one, with the doses again a₁, a₂ and a₃ times
      the susceptible. Under the booster scenario it has S = {{ S_e }}, I = {{ I_e }} and
      R = {{ R_e }}.
    scenario: booster
    let:
      S_e: (pi + delta + gamma)/alpha
      I_e: mu*(1 - 1/R_v)/(pi + delta + pi*gamma/(pi + beta))
      R_e: a4*S_e + gamma*I_e/(pi + beta)
    check:
      value(S, endemic): S_e
      value(V1, endemic): a1*S_e
      value(V2, endemic): a2*S_e
      value(V3, endemic): a3*S_e
      value(I, endemic): I_e
      value(R, endemic): R_e
  least-booster:
    question: What is the least booster rate that eliminates the disease?
    answer: >-
      With the other values of Table 4.6, the disease-free state is stable once f3 exceeds
      {{ threshold(f3, 0, 1) }} a day. That is {{ threshold(f3, 0, 1)/f3 }} times the rate of
      Figure 4.5, and far below that of Figure 4.6.
    scenario: booster
    let:
      b: (R0*mu/pi - 1 - a1)/(a1*f2)
      c: (1 + eta/(pi + beta))/(pi + eta)
      f_least: (b*(pi + tau2) - 1)/(c - b)
    check:
      threshold(f3): f_least
