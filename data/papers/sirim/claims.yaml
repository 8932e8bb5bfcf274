notation:
  sirim:
    let:
      R_0: beta*(1 - theta)/(rho + mu)
      R_v: (1 - omega)*R_0
      s_2: (mu + rho)/(beta*(1 - theta))
      i_2: mu*(beta*(1 - theta) - omega*beta*(1 - theta) - (rho + mu))/((mu + rho)*beta*(1 - theta))
      im_2: (mu*omega + delta - delta*(s_2 + i_2))/(mu + delta)
    points:
      P1: {s: 1 - omega, i: 0, r: 0, im: omega}
      P2: {s: s_2, i: i_2, r: 1 - s_2 - i_2 - im_2, im: im_2}

claims:
  # The numerical experiments of section 3
  fig2-condition:
    where: Section 3, Figure 2
    statement: The parameters meet the condition for a stable P1.
    figure: fig2
    holds: (1 - omega)*beta*(1 - theta) < rho + mu
  fig2-stable:
    where: Section 3, Figure 2
    statement: P1 is stable, and the run approaches it.
    figure: fig2
    holds: stable(P1) and reaches(P1)
  fig3-condition:
    where: Section 3, Figure 3
    statement: The parameters meet the condition for an unstable P1.
    figure: fig3
    holds: (1 - omega)*beta*(1 - theta) > rho + mu
  fig3-unstable:
    where: Section 3, Figure 3
    statement: P1 is unstable, and the run does not approach it.
    figure: fig3
    holds: unstable(P1) and not reaches(P1)
  fig4-threshold:
    where: Section 3, Figure 4
    statement: The reproduction number under vaccination is above one.
    figure: fig4
    holds: reproduction_number() > 1
  fig4-endemic:
    where: Section 3, Figure 4
    statement: The endemic point P2 exists, and the run approaches it.
    figure: fig4
    holds: exists(P2) and reaches(P2)
  fig5-threshold:
    where: Section 3, Figure 5
    statement: The reproduction number under vaccination is below one.
    figure: fig5
    holds: reproduction_number() < 1
  fig5-disease-free:
    where: Section 3, Figure 5
    statement: The run ends at the disease-free point P1.
    figure: fig5
    holds: reaches(P1)
  fig6-stable:
    where: Section 3, Figure 6
    statement: Below the threshold, P1 is stable and attracts the run.
    figure: fig6
    holds: reproduction_number() < 1 and stable(P1) and reaches(P1)
  fig7-stable:
    where: Section 3, Figure 7
    statement: Above the threshold, P2 is stable and attracts the run.
    figure: fig7
    holds: reproduction_number() > 1 and stable(P2) and reaches(P2)
